/** How good a covariance or a channel is, over all subcarriers. */
import type { ComplexArray, ComplexMatrix } from '../../core/arrays.js';
import * as scores from '../../estimators/wideband/metrics.js';
import { defineMetric } from './metric.js';

interface Lags {
  readonly lags: ComplexMatrix;
}

export const covarianceNmse = defineMetric<Lags, Lags>({
  title: 'NMSE of the covariance',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['lags'], reference: ['lags'] },
  score: ({ result, reference }) => ({ value: scores.covarianceNmse(result.lags, reference.lags) }),
});

export const beamEfficiency = defineMetric<{ channel: ComplexArray }, { channel: ComplexArray }>({
  title: 'Efficiency η',
  statistic: 'mean',
  axis: 'linear',
  domain: 'share',
  needs: { result: ['channel'], reference: ['channel'] },
  score: ({ result, reference }) => ({ value: scores.beamEfficiency(result.channel, reference.channel) }),
});

export const kruskalBound = defineMetric<{ kruskalBound: number }>({
  title: 'Bound on the Kruskal rank',
  statistic: 'mean',
  axis: 'log',
  needs: { result: ['kruskalBound'], reference: [] },
  score: ({ result }) => ({ value: result.kruskalBound }),
});
