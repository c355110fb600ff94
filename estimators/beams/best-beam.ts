import { z } from 'zod';
import { range, slices } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { noisePeak } from '../../core/noise-peak.js';
import { powerToDb } from '../../core/portable-math.js';
import { rankDescending } from '../../core/sequences.js';
import { warnOfGratingLobes } from '../angles/doubts.js';
import { allZero } from '../angles/observation.js';
import { angleSettings } from '../angles/settings.js';
import { defineEstimator } from '../estimator.js';

/** A beam with no power at all is shown this far below the strongest. */
const FLOOR = 1e-30;
/** The share of sweeps of noise alone that may pass without a warning. */
const FALSE_ALARM = 0.01;

/** The mean power through each beam of a sweep. It needs no phase, so the captures need not be coherent. */
export const bestBeam = defineEstimator({
  inputs: {
    beamOutputs: { summary: 'the signal heard through each beam', axes: ['beams', 'snapshots'] },
    beamAnglesDeg: { summary: 'where each beam looks', axes: ['beams'], real: true, optional: true },
  },
  settings: z.strictObject({
    spacing: angleSettings.shape.spacing
      .unwrap()
      .optional()
      .describe('Of a line array, in wavelengths, to warn of grating lobes'),
  }),
  estimate({ beamOutputs, beamAnglesDeg }, { spacing }, warn) {
    const [beams, snapshots] = beamOutputs.shape;
    const powers = slices(beamOutputs).map((output) => energy(output) / snapshots);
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
    const order = range(beams).sort((a, b) => angles[a] - angles[b]);
    const spectrum = {
      anglesDeg: order.map((beam) => angles[beam]),
      powerDb: order.map((beam) => powerDb[beam] - powerDb[best]),
    };
    return { ...result, anglesDeg: [angles[best]], spectrum };
  },
});
