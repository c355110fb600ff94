import type { NamedArrays } from '../../core/arrays.js';
import type { Statistic } from '../../core/statistics.js';
import type { Domain } from '../../db/intervals.js';

/** Named values: an estimator's result, or what it is scored against. */
export type Fields = Readonly<Record<string, unknown>>;

export interface Score {
  /** As it is shown, so in dB or under the root where the metric is. */
  readonly value: number;
  /** The run's share in a mean; by default 1. Weighting a ratio by its divisor makes the mean a ratio of sums. */
  readonly weight?: number;
  /** Where one run measures several curves, this one's name. It is logged as `LABEL:NAME`. */
  readonly curve?: string;
}

/** How an estimator was called. */
export interface EstimatorCall {
  /** Its name in the catalog. */
  readonly use: string;
  readonly inputs: NamedArrays;
  readonly settings: Fields;
}

export interface Evidence<Result, Reference> {
  readonly result: Result;
  /** What gave the result. Absent for a metric that needs no estimator. */
  readonly call?: EstimatorCall;
  /** The run's truth, and its dataset's references. */
  readonly reference: Reference;
  /** Every estimator's result, by label. */
  readonly results: Readonly<Record<string, Fields | undefined>>;
}

export interface Metric<Result = Fields, Reference = Fields> {
  /** For an axis, with the unit. */
  readonly title: string;
  readonly statistic: Statistic;
  readonly axis: 'linear' | 'log';
  /**
   * Bounds its intervals. By default a log axis means `nonNegative`, and a name that ends in `Deg` means `angle`.
   * Values that are all 0 or 1 count as a share of runs, unless the name has a unit or this states `nonNegative`.
   */
  readonly domain?: Domain;
  /** It is scored wherever all these fields exist. If it needs none of a result, that is once a run, as `measured`. */
  readonly needs: { readonly result: readonly string[]; readonly reference: readonly string[] };
  /** It needs no field of a result, yet is each estimator's own. Only a run without estimators has it as `measured`. */
  readonly perEstimator?: boolean;
  /**
   * Undefined where it does not apply after all. A list, such as an error for each path, is pooled over the runs.
   * A metric that only theory gives has none.
   */
  score?(evidence: Evidence<Result, Reference>): Score | Score[] | undefined;
}

/** Ties `needs` to the types that `score` assumes, which the runner's check of `needs` then stands for. */
export function defineMetric<Result = object, Reference = object>(
  metric: Metric<Result, Reference> & {
    readonly needs: { readonly result: readonly (keyof Result)[]; readonly reference: readonly (keyof Reference)[] };
  },
): Metric {
  return metric as Metric;
}

export function scoresEstimators({ needs, perEstimator = false }: Metric): boolean {
  return perEstimator || needs.result.length > 0;
}
