/**
 * Linear channel estimates for large dense arrays, from blocks y = h + w with h ~ CN(0, R) and w ~ CN(0, σ² I).
 * D'Amico, Bacci and Sanguinetti, "DFT-Based Channel Estimation for Holographic MIMO"; this folder cites its equations.
 * Assumes that the samples are already divided by the pilot's gain, and that past blocks share R with the present ones.
 */
import { reshape, sizeOf, type ComplexArray, type NamedArrays } from '../../core/arrays.js';
import { defineEstimator, runEstimator } from '../estimator.js';
import type { Covariance } from './covariance.js';
import { checkArray, checkLearning, designFilter } from './design.js';
import { filterNmse } from './exact-nmse.js';
import { holographicSettings } from './settings.js';

function elementsOf({ shape }: ComplexArray): number {
  return shape[shape.length - 1];
}

export const holographic = defineEstimator({
  // The statistics' axis has a name of its own, as only the methods that use them may refuse their size.
  inputs: {
    samples: { summary: 'the blocks to estimate', axes: ['blocks', 'elements'], iq: true, mayOmit: 'blocks' },
    lags: { summary: "the first column of a line array's channel covariance", axes: ['size'], optional: true },
    covariance: { summary: "the channel's covariance", axes: ['size', 'size'], optional: true },
    past: {
      summary: 'earlier blocks, to learn the covariance from',
      axes: ['pastBlocks', 'size'],
      iq: true,
      optional: true,
    },
  },
  settings: holographicSettings,
  check({ elements, pastBlocks }, settings) {
    if (elements === undefined) return;
    checkArray(elements, settings);
    if (pastBlocks && settings.method === 'mmse') checkLearning(pastBlocks, elements, settings);
  },
  estimate({ samples, ...statistics }, settings, warn) {
    const elements = elementsOf(samples);
    const blocks = reshape(samples, [sizeOf(samples.shape) / elements, elements]);
    const { channel, ...details } = designFilter(elements, statistics, settings, warn).apply(blocks);
    if (details.converged === false) {
      warn('NOT_CONVERGED', `cg missed its tolerance after ${details.iterations} steps. Raise maxIterations.`);
    }
    return { method: settings.method, channel: reshape(channel, samples.shape), ...details };
  },
});

/**
 * The exact NMSE, over channels and noise, of the filter that `holographic` builds from these inputs and settings.
 *
 * @param truth the real covariance of the channel and the real power of the noise
 */
export function exactNmse(
  arrays: NamedArrays,
  settings: unknown,
  truth: { readonly covariance: Covariance; readonly noisePower: number },
): number {
  const scoring = defineEstimator({
    ...holographic,
    estimate({ samples, ...statistics }, checked, warn) {
      const filter = designFilter(elementsOf(samples), statistics, checked, warn);
      return { nmse: filterNmse(filter, truth.covariance, truth.noisePower) };
    },
  });
  return runEstimator(scoring, arrays, settings).result.nmse;
}
