import type { NamedArrays } from '../core/arrays.js';
import { estimators, predictions } from './catalog.js';
import { runEstimator, runPrediction, type Outcome } from './estimator.js';
import type { EstimatorResults, PredictionResults } from './results.js';

/** Runs a built-in estimator on arrays in memory. */
export function estimate<Name extends keyof EstimatorResults>(
  name: Name,
  arrays: NamedArrays,
  settings?: Readonly<Record<string, unknown>>,
): Promise<Outcome<EstimatorResults[Name]>>;
export function estimate(
  name: string,
  arrays: NamedArrays,
  settings?: Readonly<Record<string, unknown>>,
): Promise<Outcome>;
export async function estimate(name: string, arrays: NamedArrays, settings: object = {}): Promise<Outcome> {
  return runEstimator(await estimators.load(name), arrays, settings);
}

/** Works out closed-form errors, bounds or a design. */
export function predict<Name extends keyof PredictionResults>(
  name: Name,
  settings?: Readonly<Record<string, unknown>>,
): Promise<Outcome<PredictionResults[Name]>>;
export function predict(name: string, settings?: Readonly<Record<string, unknown>>): Promise<Outcome>;
export async function predict(name: string, settings: object = {}): Promise<Outcome> {
  return runPrediction(await predictions.load(name), settings);
}
