import { z } from 'zod';
import { multiply } from '../../core/linalg/matrix.js';
import { defineEstimator } from '../estimator.js';
import { badInput } from '../inputs.js';
import { invertCodebook } from './codebook.js';
import { despreadOutputs, pilotInputs, pilotPowerSetting, pilotRecordingOf, requirePilotSignal } from './pilots.js';

/**
 * The least-squares channel from pilots alone, ĥ = B⁺ z: the baseline of Xu et al., eq. (3).
 * Assumes a channel that holds still while the pilots last.
 */
export const ls = defineEstimator({
  inputs: pilotInputs,
  settings: z.strictObject({ pilotPower: pilotPowerSetting }),
  estimate(inputs, { pilotPower }) {
    const recording = pilotRecordingOf(inputs);
    if (!recording) throw badInput('pilotSnapshots', 'is missing.', 'Supply it, or pilotCombiners and pilotSweep.');
    requirePilotSignal(recording);
    const outputs = despreadOutputs(recording, pilotPower);
    if ('pilotSnapshots' in recording) return { channel: outputs };
    const cure = 'Least squares needs pilots on as many independent beams as there are elements.';
    return {
      channel: multiply(invertCodebook(recording.pilotCombiners, 'pilotCombiners', cure).pseudoInverse, outputs),
    };
  },
});
