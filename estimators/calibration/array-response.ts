import { z } from 'zod';
import { sizeOf } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { InputError } from '../../core/errors.js';
import { defineEstimator, type InputsOf } from '../estimator.js';
import { badInput, requireLinearPowers } from '../inputs.js';
import { digitalResponse, joinChains } from './chains.js';
import { coherentResponse } from './coherent.js';
import type { ResponseFit } from './response.js';
import { rotatedResponse } from './rotating.js';

const MAX_UNCERTAINTY_DEG = 5;
/** A fit to noise alone comes out at about 40°. */
const WORTHLESS_DEG = 20;
const MORE_SIGNAL = 'Check that the source is on and steady, raise its power, or take more snapshots.';

const inputs = {
  snapshots: {
    summary: 'a digital array, or the chains at rest',
    axes: ['chains', 'snapshots'],
    iq: true,
    optional: true,
  },
  outputs: {
    summary: "coherent: each chain's amplitude at each step",
    axes: ['steps', 'chains'],
    iq: true,
    optional: true,
  },
  weights: { summary: 'coherent: the weights on every chain', axes: ['steps', 'ports'], optional: true },
  powers: {
    summary: 'by power: linear, as one port is turned',
    axes: ['ports', 'turns', 'chains'],
    real: true,
    optional: true,
  },
  turns: { summary: 'by power: the weights that each port is turned through', axes: ['turns'], optional: true },
  rest: { summary: 'by power: the weights of the other ports', axes: ['chains', 'ports'], optional: true },
  turnedSnapshots: {
    summary: 'by power: as snapshots, with all chains but the first advanced by 90°',
    axes: ['chains', 'snapshots'],
    optional: true,
  },
} as const;

/** What each element hears of one source through each chain, which is what a calibration is made from. */
export const arrayResponse = defineEstimator({
  inputs,
  settings: z.strictObject({}),
  estimate(given, _, warn) {
    const { response, variance, lagging } = fitOf(given);
    const meanPower = energy(response) / sizeOf(response.shape);
    const uncertaintyDeg = (180 / Math.PI) * Math.sqrt(variance / (2 * meanPower));
    if (!(uncertaintyDeg < WORTHLESS_DEG)) {
      const coherence = given.outputs ? " If it does not share the receiver's oscillator, measure by power." : '';
      const problem = 'No steady source stands out of the noise.';
      throw new InputError({ code: 'NO_SOURCE', problem, cure: MORE_SIGNAL + coherence });
    }
    if (uncertaintyDeg > MAX_UNCERTAINTY_DEG) {
      warn('WEAK_SOURCE', `Each phase is uncertain by about ${uncertaintyDeg.toFixed(0)}°. ${MORE_SIGNAL}`);
    }
    return { response, uncertaintyDeg, lagging };
  },
});

function fitOf(given: InputsOf<typeof inputs>): ResponseFit {
  const { snapshots, outputs, weights, powers, turns, rest, turnedSnapshots } = given;
  if (outputs) {
    if (weights) return coherentResponse(outputs, weights);
    throw badInput('weights', 'is missing.', 'Give the weights under which the outputs were measured.');
  }
  if (!powers && snapshots) return digitalResponse(snapshots);
  if (!powers || !turns || !rest) {
    throw badInput('powers', 'needs turns and rest.', 'Give all three, or outputs and weights, or snapshots alone.');
  }
  requireLinearPowers('powers', powers);
  const fit = rotatedResponse({ powers, turns, rest });
  if (snapshots) return joinChains(fit, snapshots, turnedSnapshots);
  if (rest.shape[0] === 1) return fit;
  throw badInput('snapshots', 'is missing.', 'Powers do not give the phases between several chains.');
}
