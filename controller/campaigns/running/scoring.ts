import { formatShape, isNumericArray, sizeOf, type NumericArray } from '../../../core/arrays.js';
import { messageOf, type Warn } from '../../../core/errors.js';
import { toJsonText } from '../../../core/json.js';
import type { EstimateRecord, MetricRecord, RunEnd } from '../../../db/records.js';
import { scoresEstimators, type Fields, type Score } from '../../metrics/metric.js';
import { withOwnState } from '../../procedures/capture-copy.js';
import type { Plan, PlannedMetric } from '../planning/plan.js';
import type { PointPlan } from '../planning/point.js';
import type { Capture, Dataset, Procedure } from '../../procedures/procedure.js';
import { estimate, type Estimate } from '../../procedures/estimating.js';

/** What a run is scored against. Only a simulated one has theory and oracles. */
export interface Truth {
  readonly values: Fields;
  readonly simulated: boolean;
}

export interface LabelledEstimate {
  readonly label: string;
  readonly estimate: Estimate;
  readonly reference: Fields;
}

/** A run's datasets by name, those for genie baselines included. With no name, the procedure's first. */
export function assembleRun(
  procedure: Procedure,
  captures: readonly Capture[],
  setup: object,
  truth: Truth,
): (name?: string) => Dataset {
  const datasets = procedure.assemble(captures.map(withOwnState), setup);
  const [first = { inputs: {}, settings: {} }] = Object.values(datasets);
  const revealed = procedure.oracleDatasets?.(setup) ?? {};
  return (name) => {
    if (name === undefined) return first;
    return Object.hasOwn(revealed, name) ? revealed[name].reveal(first, truth.values) : datasets[name];
  };
}

/** From a run's captures to its estimates and metrics. It touches no device. */
export async function scoreRun(
  captures: readonly Capture[],
  truth: Truth,
  { plan, point, warn }: { plan: Plan; point: PointPlan; warn: Warn },
): Promise<Pick<RunEnd, 'truth' | 'estimates' | 'metrics'>> {
  const { procedure, parts, metrics, experiment } = plan;
  const { setup, estimators } = point;
  const datasetNamed = assembleRun(procedure, captures, setup, truth);
  const labelledEstimates: LabelledEstimate[] = [];
  for (const entry of estimators) {
    const dataset = datasetNamed(entry.data);
    const outcome = await estimate(entry, dataset, {
      catalog: parts.estimators,
      warn,
      truth: truth.simulated ? truth.values : {},
    });
    labelledEstimates.push({
      label: entry.label,
      estimate: outcome,
      reference: { ...truth.values, ...dataset.references },
    });
  }
  for (const labelled of labelledEstimates) warnIfUnscored(labelled, metrics, warn);
  const noEstimator = {
    label: 'measured',
    estimate: { result: {}, warnings: [] },
    reference: { ...truth.values, ...datasetNamed().references },
  };
  const results = Object.fromEntries(labelledEstimates.map(({ label, estimate }) => [label, estimate.result]));
  const theory = Object.entries((truth.simulated && procedure.theory?.(truth.values, setup)) || {});

  const keepsAll = experiment.keep === 'all';
  return {
    truth: keepsAll && Object.keys(truth.values).length > 0 ? toJsonText(truth.values) : undefined,
    estimates: labelledEstimates.map((labelled) => estimateRecord(labelled, keepsAll)),
    metrics: metrics.flatMap((planned) => {
      const scored =
        labelledEstimates.length > 0 && scoresEstimators(planned.metric) ? labelledEstimates : [noEstimator];
      const records = [
        ...scored.flatMap((labelled) => scoreOne(planned, labelled, results)),
        ...theory.flatMap(([name, scores]) => recordOf(`theory:${name}`, planned.name, scores[planned.name])),
      ];
      const reason = records.length === 0 && experiment.metrics && unmetNeed(planned, scored[0]);
      if (reason) warn(`METRIC_UNSCORED:${planned.name}`, reason);
      return records;
    }),
  };
}

/** Says what a metric lacks to score an estimate, if it lacks anything. */
export function unmetNeed(
  { name, metric }: PlannedMetric,
  { label, estimate, reference }: LabelledEstimate,
): string | undefined {
  const missing = (fields: Fields, names: readonly string[]): string =>
    names.filter((field) => fields[field] === undefined).join(' and ');
  const truth = missing(reference, metric.needs.reference);
  if (truth) return `${name} was not scored: it needs the true ${truth}, which this campaign does not have.`;
  const { result } = estimate;
  if (!result || hasAll(result, metric.needs.result)) return undefined;
  const found = Object.keys(result).join(', ') || 'no field';
  return `${name} was not scored for ${label}: it needs ${missing(result, metric.needs.result)}, and the result has ${found}.`;
}

const hasAll = (fields: Fields, names: readonly string[]): boolean => names.every((name) => fields[name] !== undefined);

/** Such an estimator has no column in the summary, which would otherwise be the only sign. */
function warnIfUnscored(
  { label, estimate: { result }, reference }: LabelledEstimate,
  metrics: Plan['metrics'],
  warn: Warn,
): void {
  const usable = metrics.filter(({ metric }) => scoresEstimators(metric) && hasAll(reference, metric.needs.reference));
  if (!result || usable.length === 0 || usable.some(({ metric }) => hasAll(result, metric.needs.result))) return;
  const wanted = usable.map(({ name, metric }) => `${name} needs ${metric.needs.result.join(' and ')}`).join('; ');
  warn(
    `UNSCORED:${label}`,
    `No metric scores ${label}, whose result has ${Object.keys(result).join(', ')}: ${wanted}.`,
  );
}

/** Arrays of one size compare value by value without complaint, even where one is the other's transpose. */
function isTransposed(given: unknown, wanted: unknown): boolean {
  if (!isNumericArray(given) || !isNumericArray(wanted)) return false;
  const axesOf = ({ shape }: NumericArray): number[] => shape.filter((length) => length !== 1);
  const [a, b] = [axesOf(given), axesOf(wanted)];
  return a.join() !== b.join() && a.toSorted().join() === b.toSorted().join();
}

/** Why a metric cannot be scored: a field of the result is not the array that it is compared with. */
function misfitOf(fields: readonly string[], result: Fields, reference: Fields): string | undefined {
  for (const field of fields) {
    const [given, wanted] = [result[field], reference[field]];
    if (!isNumericArray(wanted)) continue;
    if (isNumericArray(given) && sizeOf(given.shape) === sizeOf(wanted.shape) && !isTransposed(given, wanted)) continue;
    return `The result's ${field} must be an array { kind: '${wanted.kind}', shape: ${formatShape(wanted.shape)}, data }.`;
  }
  return undefined;
}

export function estimateRecord({ label: estimator, estimate }: LabelledEstimate, keepsResult: boolean): EstimateRecord {
  if (!estimate.result) return { estimator, error: estimate.error };
  return {
    estimator,
    result: keepsResult ? toJsonText({ ...estimate.result, warnings: estimate.warnings }) : undefined,
  };
}

/** @param results every estimator's in the run, by label */
export function scoreOne(
  { name, metric }: PlannedMetric,
  { label: estimator, estimate: { result, call, error }, reference }: LabelledEstimate,
  results: Record<string, Fields | undefined>,
): MetricRecord[] {
  if (!hasAll(reference, metric.needs.reference)) return [];
  if (!result) return [{ estimator, name, error }];
  if (!hasAll(result, metric.needs.result)) return [];
  if (metric.needs.result.some((field) => isTransposed(result[field], reference[field]))) {
    return [{ estimator, name, error: misfitOf(metric.needs.result, result, reference) }];
  }
  try {
    return recordOf(estimator, name, metric.score?.({ result, call, reference, results }));
  } catch (cause) {
    return [{ estimator, name, error: misfitOf(metric.needs.result, result, reference) ?? messageOf(cause) }];
  }
}

/** The log turns a value that is not finite into a failure with its reason. */
function recordOf(estimator: string, name: string, score: Score | Score[] | undefined): MetricRecord[] {
  return [score ?? []].flat().map(({ value, weight = 1, curve }) => ({
    estimator: curve === undefined ? estimator : `${estimator}:${curve}`,
    name,
    value,
    weight,
  }));
}
