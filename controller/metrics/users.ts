/** How good the estimated channels of several users are. Errors are per element, as a mean over the users. */
import { sizeOf, type ComplexMatrix } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { defineMetric } from './metric.js';

interface Channels {
  /** elements × users */
  readonly channels: ComplexMatrix;
}

function meanSquaredDistance(a: ComplexMatrix, b: ComplexMatrix): number {
  return energy(subtract(a, b)) / sizeOf(a.shape);
}

export const mse = defineMetric<Channels, Channels>({
  title: 'MSE per element',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['channels'], reference: ['channels'] },
  score: ({ result, reference }) => ({ value: meanSquaredDistance(result.channels, reference.channels) }),
});

/** Needs no truth. The held-out pilots' own noise adds the same to every estimator's figure. */
export const heldOutMse = defineMetric<Channels, { heldOutChannels: ComplexMatrix }>({
  title: 'MSE on held-out pilots',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['channels'], reference: ['heldOutChannels'] },
  score: ({ result, reference }) => ({ value: meanSquaredDistance(result.channels, reference.heldOutChannels) }),
});

/** Run by run, so that the luck of a random drop cancels. */
export const mseLessTheory = defineMetric<Channels, Channels & { expectedMse: Partial<Record<string, number>> }>({
  title: 'MSE less its closed form',
  statistic: 'mean',
  axis: 'linear',
  needs: { result: ['channels'], reference: ['channels', 'expectedMse'] },
  score({ result, call, reference }) {
    const expected = call && reference.expectedMse[call.use];
    if (expected === undefined) return undefined;
    return { value: meanSquaredDistance(result.channels, reference.channels) - expected };
  },
});

export const distanceToMmse = defineMetric<Channels>({
  title: 'Squared distance to MMSE per element',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['channels'], reference: [] },
  score({ result, results }) {
    const ideal = results['pilot-mmse'] as Channels | undefined;
    return ideal && ideal !== result ? { value: meanSquaredDistance(result.channels, ideal.channels) } : undefined;
  },
});
