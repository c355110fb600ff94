/** From what an array heard of a source at a known place, to what its hardware did to that. Pure. */
import { range, reshape, slice, slices, tabulate, valueAt, type ComplexMatrix } from '../../../core/arrays.js';
import { dividedBy, powerOf, type Complex } from '../../../core/complex.js';
import { conjugate, hadamard } from '../../../core/elementwise.js';
import {
  distanceM,
  elementPositionsM,
  planeWaveResponse,
  unitVector,
  wavelengthM,
} from '../../../core/antennas/geometry.js';
import { dbToPower, phasor, powerToDb, phaseTurns } from '../../../core/portable-math.js';
import { plus, scaled } from '../../../core/antennas/pose.js';
import { mean } from '../../../core/statistics.js';
import { elementsByPort } from '../../../drivers/roles/antennas.js';
import { mirrorsWave } from '../../../estimators/calibration/sign.js';
import type { Source } from '../../procedures/calibrate/setup.js';
import { gainsOf, type Calibration } from '../../rig/calibration/file.js';
import { mirroredWiring, shapeOf, type ArraySpec } from '../../rig/calibration/layout.js';

/** Below the upper quartile of the elements. */
const DEAD_DB = 15;

export interface SourceMeasurement {
  readonly spec: ArraySpec;
  readonly carrierHz: number;
  readonly source: Source;
  /** chains × ports */
  readonly response: ComplexMatrix;
}

/** @param earlier of the same array. From another angle, it shows the sign however large the errors are. */
export function interpret(
  sighting: SourceMeasurement,
  earlier?: Calibration,
): Pick<Calibration, 'sign' | 'wiring' | 'chains'> {
  const { spec, response } = sighting;
  const mirrored = isMirrored(sighting, earlier);
  const wiring = mirrored ? mirroredWiring(spec) : undefined;
  const wave = waveOf(sighting, wiring);
  const gains = tabulate(response.shape, (at) => dividedBy(valueAt(response, at), valueAt(wave, at)));
  const sign = mirrored === undefined ? 'untested' : mirrored ? 'mirrored' : 'confirmed';
  return { sign, wiring, chains: splitByChain(gains) };
}

/** What ideal hardware would hear, chains × ports. */
function waveOf(
  { spec, source, carrierHz }: Omit<SourceMeasurement, 'response'>,
  wiring = elementsByPort(spec),
): ComplexMatrix {
  const positionsM = elementPositionsM(spec.geometry);
  const { rangeM } = source;
  const centreM = scaled(
    positionsM.reduce((sum, position) => plus(sum, position)),
    1 / positionsM.length,
  );
  const spherical = (range: number, element: number): Complex => {
    const pathM = distanceM(positionsM[element], plus(centreM, unitVector(source), range));
    return phasor(-pathM / wavelengthM(carrierHz), range / pathM);
  };
  const plane = planeWaveResponse(positionsM, source, carrierHz);
  return tabulate(shapeOf(spec), (at) => {
    const element = wiring[at % wiring.length];
    return rangeM === undefined ? valueAt(plane, element) : spherical(rangeM, element);
  });
}

function isMirrored(sighting: SourceMeasurement, earlier?: Calibration): boolean | undefined {
  const { spec, response } = sighting;
  const image = mirroredWiring(spec);
  if (!image) return undefined;
  const now = [response, waveOf(sighting), waveOf(sighting, image)];
  const test = (all: ComplexMatrix[]): boolean | undefined => {
    const [heard, wave, mirrored] = all.map((values) => independentRows(spec, values));
    return mirrorsWave(heard, wave, mirrored);
  };
  if (!earlier) return test(now);
  const then = { spec, carrierHz: earlier.carrierHz, source: earlier.source };
  const before = [hadamard(gainsOf(earlier, 0), waveOf(then, earlier.wiring)), waveOf(then), waveOf(then, image)];
  const changes = now.map((values, index) => hadamard(values, conjugate(before[index])));
  const known = earlier.sign === 'untested' ? undefined : String(earlier.wiring) === String(image);
  return test(changes) ?? test(now) ?? known;
}

/** Chains that share all elements repeat one another's errors, and a digital array's make one row. */
function independentRows(spec: ArraySpec, values: ComplexMatrix): ComplexMatrix {
  const [chains, ports] = values.shape;
  if (ports === 1) return reshape(values, [1, chains]);
  return 'chains' in spec && spec.architecture === 'full' ? reshape(slice(values, 0), [1, ports]) : values;
}

const toHundredths = (value: number): number => Number(value.toFixed(2)) + 0;
const wrapDeg = (turns: number): number => toHundredths(360 * (turns - Math.round(turns)));
const dbOf = (gain: Complex): number => powerToDb(powerOf(gain));

function meanTurns(gains: readonly Complex[]): number {
  return phaseTurns({ re: mean(gains.map(({ re }) => re)), im: mean(gains.map(({ im }) => im)) });
}

/** The source's own level and phase are unknown, so the live elements' mean gain is 0 dB, and their mean phase 0°. */
function splitByChain(gains: ComplexMatrix): Calibration['chains'] {
  const rows = slices(gains).map((row) => range(row.shape[0]).map((port) => valueAt(row, port)));
  const powers = rows
    .flat()
    .map(powerOf)
    .sort((a, b) => a - b);
  const isLive = (gain: Complex): boolean =>
    powerOf(gain) > powers[Math.floor(0.75 * powers.length)] / dbToPower(DEAD_DB);
  const live = rows.flat().filter(isLive);
  const [allDb, allTurns] = [mean(live.map(dbOf)), meanTurns(live)];
  return rows.map((row) => {
    const own = row.some(isLive) ? row.filter(isLive) : live;
    const [chainDb, chainTurns] = [mean(own.map(dbOf)), meanTurns(own)];
    return {
      gainDb: toHundredths(chainDb - allDb),
      phaseDeg: wrapDeg(chainTurns - allTurns),
      elementGainDb: row.map((gain) => (isLive(gain) ? toHundredths(dbOf(gain) - chainDb) : null)),
      elementPhaseDeg: row.map((gain) => (isLive(gain) ? wrapDeg(phaseTurns(gain) - chainTurns) : null)),
    };
  });
}
