/** How good a covariance or a channel is, over all subcarriers. */
import { tabulate, valueAt, type ComplexArray, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { beamEfficiency, covarianceNmse as nmseOfLags } from '../../estimators/wideband/metrics.js';
import { errorScores } from './channel.js';
import { defineMetric } from './metric.js';

interface Lags {
  readonly lags: ComplexMatrix;
}

interface HeldOut {
  /** For each scored block. */
  readonly heldOutElements: readonly (readonly number[])[];
  /** blocks × subcarriers × those elements, as measured. */
  readonly heldOutChannel: ComplexCube;
}

export const covarianceNmse = defineMetric<Lags, Lags>({
  title: 'NMSE of the covariance',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['lags'], reference: ['lags'] },
  score: ({ result, reference }) => ({ value: nmseOfLags(result.lags, reference.lags) }),
});

export const efficiency = defineMetric<{ channel: ComplexArray }, { channel: ComplexArray }>({
  title: 'Efficiency η',
  statistic: 'mean',
  axis: 'linear',
  needs: { result: ['channel'], reference: ['channel'] },
  score: ({ result, reference }) => ({ value: beamEfficiency(result.channel, reference.channel) }),
});

/** Needs no truth. The held-out symbols' own noise adds the same to every estimator's figure. */
export const heldOutElementNmse = defineMetric<{ channel: ComplexCube }, HeldOut>({
  title: 'NMSE on held-out elements',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['channel'], reference: ['heldOutElements', 'heldOutChannel'] },
  score({ result: { channel }, reference: { heldOutElements, heldOutChannel } }) {
    const [blocks, subcarriers, count] = heldOutChannel.shape;
    const [reported, , elements] = channel.shape;
    if (reported !== blocks) throw new RangeError(`the channel is of ${reported} blocks, not the ${blocks} scored`);
    const predicted = tabulate(heldOutChannel.shape, (at) => {
      const row = Math.floor(at / count);
      return valueAt(channel, row * elements + heldOutElements[Math.floor(row / subcarriers)][at % count]);
    });
    return errorScores(energy(subtract(predicted, heldOutChannel)), energy(heldOutChannel)).nmse;
  },
});

export const kruskalBound = defineMetric<{ kruskalBound: number }>({
  title: 'Bound on the Kruskal rank',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['kruskalBound'], reference: [] },
  score: ({ result }) => ({ value: result.kruskalBound }),
});
