/** How far estimated directions lie from the true ones, in azimuth and elevation together. */
import { distanceM, unitVector, type Direction } from '../../core/antennas/geometry.js';

export interface Directions {
  readonly anglesDeg: readonly number[];
  /** One for each angle, which is then an azimuth. A line array has none. */
  readonly elevationsDeg?: readonly number[];
}

export interface TrueDirections extends Directions {
  /** Of all the beams of a sweep, and so of an estimate that names a beam by its azimuth. */
  readonly beamElevationDeg?: number;
}

/** For each estimate, its angle from each true direction. It throws where only one side's elevation is known. */
export function separationsDeg(found: Directions, truth: TrueDirections): number[][] {
  const { beamElevationDeg } = truth;
  const foundDeg =
    found.elevationsDeg ?? (beamElevationDeg === undefined ? undefined : found.anglesDeg.map(() => beamElevationDeg));
  const trueDeg = truth.elevationsDeg;
  if (!trueDeg && foundDeg?.some(Boolean)) {
    throw new RangeError(
      "The estimate is off the horizon, and the source's elevation is unknown. Set survey.elevationsDeg.",
    );
  }
  if (!foundDeg && trueDeg?.some(Boolean)) {
    throw new RangeError('A path is off the horizon, and the result has no elevationsDeg.');
  }
  const paths = directionsOf(truth.anglesDeg, trueDeg);
  return directionsOf(found.anglesDeg, foundDeg).map((estimate) =>
    paths.map((path) => angleBetweenDeg(estimate, path)),
  );
}

function directionsOf(azimuthsDeg: readonly number[], elevationsDeg?: readonly number[]): Direction[] {
  return azimuthsDeg.map((azimuthDeg, index) => ({ azimuthDeg, elevationDeg: elevationsDeg?.[index] ?? 0 }));
}

/** From the chord, since the arc cosine of a dot product loses small angles. On the horizon it is exact. */
function angleBetweenDeg(a: Direction, b: Direction): number {
  const apartDeg = Math.abs(a.azimuthDeg - b.azimuthDeg) % 360;
  if (a.elevationDeg === 0 && b.elevationDeg === 0) return Math.min(apartDeg, 360 - apartDeg);
  return (360 / Math.PI) * Math.asin(Math.min(1, distanceM(unitVector(a), unitVector(b)) / 2));
}
