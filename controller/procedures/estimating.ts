import type { Catalog } from '../../core/catalog.js';
import { codeOf, messageOf, type Warn, type Warning } from '../../core/errors.js';
import { asNumericArray } from '../../core/json.js';
import { runEstimator, type Estimator } from '../../estimators/estimator.js';
import type { EstimatorCall, Fields } from '../metrics/metric.js';
import type { EstimatorEntry } from './estimator-entry.js';
import type { Dataset } from './procedure.js';
import { turnIfDue } from '../../core/checkpoint.js';

export type Estimate =
  | {
      readonly result: Fields;
      readonly warnings: readonly Warning[];
      readonly call?: EstimatorCall;
      readonly error?: undefined;
    }
  | { readonly result?: undefined; readonly call?: undefined; readonly error: string };

/** An `import()` goes through the module loader every time. */
const loaded = new WeakMap<EstimatorEntry, Estimator>();

/** Runs an estimator on a dataset. What it throws is returned and warned of, since the captures are still good. */
export async function estimate(
  entry: EstimatorEntry,
  dataset: Dataset,
  { catalog, warn, truth = {} }: { catalog: Catalog<Estimator>; warn: Warn; truth?: Fields },
): Promise<Estimate> {
  await turnIfDue();
  const { use, label, settings } = entry;
  const estimator = loaded.get(entry) ?? (await catalog.load(use));
  loaded.set(entry, estimator);
  const known = Object.entries(dataset.settings).filter(([name]) => Object.hasOwn(estimator.settings.shape, name));
  const oracles = Object.entries(truth).flatMap(([name, value]) => {
    const array = estimator.inputs[name]?.oracle && asNumericArray(value);
    return array ? [[name, array] as const] : [];
  });
  const call = {
    use,
    // A copy would make every input, even one that the dataset makes only on demand.
    inputs: oracles.length === 0 ? dataset.inputs : { ...dataset.inputs, ...Object.fromEntries(oracles) },
    settings: { ...Object.fromEntries(known), ...settings },
  };
  try {
    if (dataset.failure) throw dataset.failure;
    const { result, warnings } = runEstimator(estimator, call.inputs, call.settings);
    for (const { code, message } of warnings) warn(`${code}:${label}`, `${label}: ${message}`);
    return { result: result as Fields, warnings, call };
  } catch (error) {
    warn(`${codeOf(error) ?? 'ESTIMATOR_FAILED'}:${label}`, `${label} failed: ${messageOf(error)}`);
    return { error: messageOf(error) };
  }
}
