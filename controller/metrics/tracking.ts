/** How well a beam was kept on a moving user. The procedure totals these as it goes, so none needs an estimator. */
import { defineMetric, type Metric } from './metric.js';

/** What followed a track's blockages, or their ends. */
export interface Recoveries {
  readonly after: 'blocked' | 'cleared';
  readonly events: number;
  /** How many of them the beam recovered from, before the next or the end of the track. */
  readonly recovered: number;
  readonly meanS?: number;
}

export interface LossTotals {
  readonly lossDb: number;
  readonly outageShare: number;
  readonly recoveries: readonly Recoveries[];
}

export interface LoopTiming {
  readonly overheadShare: number;
  readonly achievedPeriodS: number;
  readonly longestPeriodS: number;
  readonly achievedLatencyS: number;
}

function total(name: string, title: string, domain?: Metric['domain']): Metric {
  return defineMetric<object, Record<string, number>>({
    title,
    statistic: 'mean',
    axis: 'linear',
    domain,
    needs: { result: [], reference: [name] },
    score: ({ reference }) => ({ value: reference[name] }),
  });
}

// The domain `share` is for counts of runs, and would give these far too wide intervals.
export const outageShare = total('outageShare', 'Share of time in outage', 'nonNegative');
export const overheadShare = total('overheadShare', 'Share of time spent on training', 'nonNegative');
export const receivedDb = total('receivedDb', 'Received level (dB)');
export const achievedPeriodS = total('achievedPeriodS', 'Mean update period (s)', 'nonNegative');
export const longestPeriodS = total('longestPeriodS', 'Longest update period (s)', 'nonNegative');
export const achievedLatencyS = total('achievedLatencyS', 'Mean latency (s)', 'nonNegative');

export const recoveryS = defineMetric<object, Pick<LossTotals, 'recoveries'>>({
  title: 'Time to recover (s)',
  statistic: 'mean',
  axis: 'linear',
  domain: 'nonNegative',
  needs: { result: [], reference: ['recoveries'] },
  score: ({ reference }) =>
    reference.recoveries.flatMap(({ after, recovered, meanS }) =>
      meanS === undefined ? [] : [{ value: meanS, weight: recovered, curve: after }],
    ),
});

export const recoveredShare = defineMetric<object, Pick<LossTotals, 'recoveries'>>({
  title: 'Share of recoveries',
  statistic: 'mean',
  axis: 'linear',
  domain: 'share',
  needs: { result: [], reference: ['recoveries'] },
  score: ({ reference }) =>
    reference.recoveries.map(({ after, events, recovered }) => ({
      value: recovered / events,
      weight: events,
      curve: after,
    })),
});
