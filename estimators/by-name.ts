import type { NamedArrays } from '../core/arrays.js';
import { estimators, predictions } from './catalog.js';
import { runEstimator, runPrediction, type Outcome } from './estimator.js';

type Settings = Readonly<Record<string, unknown>>;

/** Runs a built-in estimator on arrays in memory. */
export async function estimate(name: string, arrays: NamedArrays, settings: Settings = {}): Promise<Outcome> {
  return runEstimator(await estimators.load(name), arrays, settings);
}

/** Works out closed-form errors, bounds or a design. */
export async function predict(name: string, settings: Settings = {}): Promise<Outcome> {
  return runPrediction(await predictions.load(name), settings);
}
