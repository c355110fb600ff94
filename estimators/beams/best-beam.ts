import { z } from 'zod';
import { range, slices, type ComplexMatrix } from '../../core/arrays.js';
import { wrapAzimuthDeg } from '../../core/antennas/geometry.js';
import { energy } from '../../core/elementwise.js';
import type { Warn } from '../../core/errors.js';
import { noisePeak } from '../../core/signal/noise-peak.js';
import { dbToPower, powerToDb } from '../../core/portable-math.js';
import { rankDescending } from '../../core/sequences.js';
import { mean } from '../../core/statistics.js';
import { badSetting } from '../../core/validation.js';
import { warnOfGratingLobes } from '../angles/search/line-search.js';
import { allZero } from '../angles/observation.js';
import { angleSettings } from '../angles/settings.js';
import { defineEstimator } from '../estimator.js';
import { badInput, isPurelyReal } from '../inputs.js';
import type { BestBeamResult } from '../results.js';

/** A beam with no power at all is shown this far below the strongest. */
const FLOOR = 1e-30;
/** The share of sweeps of noise alone that may pass without a warning. */
const FALSE_ALARM = 0.01;

const QUANTITIES = ['amplitude', 'power', 'db'] as const;
const SAY_WHICH = 'Set quantity=db for levels in dB or dBm, quantity=power for linear powers, or quantity=amplitude.';

type Quantity = (typeof QUANTITIES)[number];

/** The mean power through each beam of a sweep. It needs no phase, so the captures need not be coherent. */
export const bestBeam = defineEstimator({
  inputs: {
    beamOutputs: { summary: 'the signal received through each beam', axes: ['beams', 'snapshots'] },
    beamAnglesDeg: { summary: 'where each beam points', axes: ['beams'], real: true, optional: true },
    beamElevationsDeg: { summary: "each beam's elevation", axes: ['beams'], real: true, optional: true },
  },
  settings: z.strictObject({
    quantity: z
      .enum(QUANTITIES)
      .optional()
      .describe('What real beamOutputs are: amplitudes, which are squared, linear powers, or levels in dB or dBm'),
    spacing: angleSettings.shape.spacing
      .unwrap()
      .optional()
      .describe('Of a line array, in wavelengths, to warn of grating lobes'),
  }),
  estimate({ beamOutputs, beamAnglesDeg, beamElevationsDeg }, { quantity, spacing }, warn) {
    const [beams, snapshots] = beamOutputs.shape;
    const powers = meanPowers(beamOutputs, quantity, warn);
    const ranking = rankDescending(powers);
    const [best] = ranking;
    if (powers[best] === 0) throw allZero('beamOutputs');
    if (beams > 2 && powers[best] < powers[ranking[beams >> 1]] * noisePeak(beams, snapshots, FALSE_ALARM)) {
      warn('NO_SOURCE', 'No source stands out: the best beam is no stronger than noise alone could make it.');
    }

    const powerDb = powers.map((power) => powerToDb(Math.max(power, FLOOR * powers[best])));
    const result = { bestBeam: best, bestPowerDb: powerDb[best], powerDb };
    if (!beamAnglesDeg) return result;
    const angles = beamAnglesDeg.data;
    if (spacing !== undefined) {
      warnOfGratingLobes([angles[best]], { spacing, rangeDeg: [-90, 90] }, warn, 'No beam can tell them apart.');
    }
    const relativeDb = powerDb.map((levelDb) => levelDb - powerDb[best]);
    if (beamElevationsDeg) return { ...result, ...overBothAngles(angles, beamElevationsDeg.data, relativeDb, best) };
    const order = range(beams).sort((a, b) => angles[a] - angles[b]);
    const spectrum = { anglesDeg: order.map((beam) => angles[beam]), powerDb: order.map((beam) => relativeDb[beam]) };
    return { ...result, anglesDeg: [angles[best]], spectrum };
  },
});

/** The spectrum has the strongest beam at each azimuth. */
function overBothAngles(
  azimuthsDeg: Float64Array,
  elevationsDeg: Float64Array,
  powerDb: readonly number[],
  best: number,
): Pick<BestBeamResult, 'anglesDeg' | 'directions' | 'beamDirections' | 'spectrum'> {
  const beamDirections = Array.from(azimuthsDeg, (azimuthDeg, beam) => ({
    azimuthDeg: wrapAzimuthDeg(azimuthDeg),
    elevationDeg: elevationsDeg[beam],
  }));
  const strongest = new Map<number, number>();
  beamDirections.forEach(({ azimuthDeg }, beam) => {
    strongest.set(azimuthDeg, Math.max(strongest.get(azimuthDeg) ?? -Infinity, powerDb[beam]));
  });
  const cut = [...strongest].sort(([a], [b]) => a - b);
  return {
    anglesDeg: [beamDirections[best].azimuthDeg],
    directions: [beamDirections[best]],
    beamDirections,
    spectrum: { anglesDeg: cut.map(([angleDeg]) => angleDeg), powerDb: cut.map(([, levelDb]) => levelDb) },
  };
}

function meanPowers(outputs: ComplexMatrix, quantity: Quantity | undefined, warn: Warn): number[] {
  if (isPurelyReal(outputs)) checkRealValues(outputs, quantity, warn);
  else if (quantity === 'power' || quantity === 'db') {
    throw badSetting(['quantity'], `is ${quantity}, but "beamOutputs" is complex.`, 'Leave it out for IQ samples.');
  }
  return slices(outputs).map((output) => {
    if (quantity === 'power') return mean(realParts(output.data));
    if (quantity === 'db') return mean(realParts(output.data).map(dbToPower));
    return energy(output) / outputs.shape[1];
  });
}

function checkRealValues({ shape, data }: ComplexMatrix, quantity: Quantity | undefined, warn: Warn): void {
  const values = realParts(data);
  const hasNegative = values.some((value) => value < 0);
  if (quantity === undefined) {
    if (hasNegative && values.every((value) => value <= 0)) {
      throw badInput('beamOutputs', 'is real and never positive, like levels in decibels.', SAY_WHICH);
    }
    warn('REAL_DATA', `The input "beamOutputs" is real, and was squared as amplitudes are. ${SAY_WHICH}`);
  }
  if (quantity === 'power' && hasNegative) {
    throw badSetting(['quantity'], 'is power, but "beamOutputs" holds a negative value.', SAY_WHICH);
  }
  if (shape[0] === 1 && shape[1] > 1) {
    warn('PROBABLY_TRANSPOSED', 'There is only one beam. If each column is a beam, set elementAxis=1.');
  }
}

function realParts(interleaved: Float64Array): number[] {
  return range(interleaved.length / 2).map((i) => interleaved[2 * i]);
}
