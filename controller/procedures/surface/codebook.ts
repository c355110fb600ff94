/** Where a surface's codebook aims. */
import { range } from '../../../core/arrays.js';
import { wavelengthM } from '../../../core/antennas/geometry.js';
import { sinTurns } from '../../../core/portable-math.js';
import { directionOf } from '../../../core/antennas/pose.js';
import type { Aim, Illuminated } from './beams.js';

const BEAMS_PER_BEAMWIDTH = 2;
const FOCAL_RANGES = 4;

type Span = readonly [number, number];

export interface Sector {
  readonly azimuthRangeDeg: Span;
  readonly elevationRangeDeg: Span;
}

/** An even grid in direction cosines: two beams to a beamwidth, or the finest that has at most `most` beams. */
export function gridOfAims({ spec, carrierHz }: Illuminated, sector: Sector, most?: number): Aim[] {
  const { rows, columns, pitchM } = spec.geometry;
  const [us, vs] = [sector.azimuthRangeDeg, sector.elevationRangeDeg].map((span) =>
    span.map((deg) => sinTurns(deg / 360)),
  );
  const widths = ([low, high]: readonly number[], lengthM: number): number =>
    ((high - low) * lengthM) / wavelengthM(carrierHz);
  const [across, down] = [widths(us, (columns - 1) * pitchM[0]), widths(vs, (rows - 1) * pitchM[1])];
  const [uCount, vCount] =
    most === undefined
      ? [across, down].map((count) => Math.max(1, Math.ceil(BEAMS_PER_BEAMWIDTH * count)))
      : shareOut(most, across, down);
  const centres = ([low, high]: readonly number[], count: number): number[] =>
    range(count).map((cell) => low + ((cell + 0.5) * (high - low)) / count);
  // Near the corners of a wide sector, pairs of cosines are no real direction. They stand at the horizon.
  return centres(vs, vCount).flatMap((v) =>
    centres(us, uCount).map((u) => directionOf([u, v, Math.sqrt(Math.max(0, 1 - u * u - v * v))])),
  );
}

/** Two counts with a product of at most `most`, in about the ratio of the two extents. */
function shareOut(most: number, across: number, down: number): [number, number] {
  if (across === 0 || down === 0) return [across === 0 ? 1 : most, down === 0 ? 1 : most];
  const vCount = Math.min(most, Math.max(1, Math.round(Math.sqrt((most * down) / across))));
  return [Math.floor(most / vCount), vCount];
}

/** The far field, and then ranges at each of which the surface's corners lag by another quarter turn. */
export function focalRangesM({ spec, carrierHz }: Illuminated): (number | undefined)[] {
  const { rows, columns, pitchM } = spec.geometry;
  const [widthM, heightM] = [columns * pitchM[0], rows * pitchM[1]];
  const firstM = (widthM * widthM + heightM * heightM) / (2 * wavelengthM(carrierHz));
  return range(FOCAL_RANGES).map((ring) => (ring === 0 ? undefined : firstM / ring));
}
