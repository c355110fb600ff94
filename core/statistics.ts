/**
 * How the runs of a sweep point reduce to one figure. All but the quantiles weigh each run.
 * `rms` averages squares, `powerMean` values in dB as powers, and `phaseMean` degrees round the circle.
 */
export const STATISTICS = ['mean', 'rms', 'powerMean', 'phaseMean', 'median', 'p10', 'p90'] as const;

export type Statistic = (typeof STATISTICS)[number];

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
