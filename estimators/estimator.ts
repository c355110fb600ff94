import type { z } from 'zod';
import { isNumericArray, type ComplexArray, type NamedArrays, type RealArray } from '../core/arrays.js';
import { BeamrigError, type Warn, type Warning } from '../core/errors.js';
import { findNotFinite } from '../core/magnitude.js';
import { validate } from '../core/validation.js';
import { checkInputs, warnOfRealSamples, type InputSpec, type InputSpecs } from './inputs.js';

export type Lengths<Axes extends readonly string[]> = { readonly [Axis in keyof Axes]: number };

export type ArrayOf<Spec extends InputSpec> = Spec extends { readonly real: true }
  ? RealArray<Spec extends { readonly mayOmit: string } ? readonly number[] : Lengths<Spec['axes']>>
  : ComplexArray<Spec extends { readonly mayOmit: string } ? readonly number[] : Lengths<Spec['axes']>>;

/** The arrays that `estimate` receives: finite, of the declared kind, and with axes that agree. */
export type InputsOf<Specs extends InputSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name] extends { readonly optional: true }
    ? ArrayOf<Specs[Name]> | undefined
    : ArrayOf<Specs[Name]>;
};

/** By the names of the inputs' axes, such as `elements`. A surface's training adds `offSymbols`, among its `symbols`. */
export type AxisLengths = Readonly<Partial<Record<string, number>>>;

/** A pure function from named arrays and settings to a result. */
export interface Estimator<
  Specs extends InputSpecs = InputSpecs,
  Settings extends z.ZodObject = z.ZodObject,
  Result extends object = object,
> {
  /** The first is the main input, which a file of one array supplies. */
  readonly inputs: Specs;
  readonly settings: Settings;
  /**
   * Throws an `InputError` for sizes that `estimate` would refuse, so that a campaign stops before it measures.
   * Lengths and settings that only a measurement gives, such as `noisePower`, are absent.
   */
  check?(lengths: AxisLengths, settings: z.output<Settings>): void;
  estimate(inputs: InputsOf<Specs>, settings: z.output<Settings>, warn: Warn): Result;
}

/** Closed-form errors, bounds or designs, from settings alone. */
export interface Prediction<Settings extends z.ZodObject = z.ZodObject, Result extends object = object> {
  readonly settings: Settings;
  predict(settings: z.output<Settings>, warn: Warn): Result;
}

export interface Outcome<Result extends object = object> {
  readonly result: Result;
  readonly warnings: readonly Warning[];
}

export function defineEstimator<const Specs extends InputSpecs, Settings extends z.ZodObject, Result extends object>(
  estimator: Estimator<Specs, Settings, Result>,
): Estimator<Specs, Settings, Result> {
  return estimator;
}

export function definePrediction<Settings extends z.ZodObject, Result extends object>(
  prediction: Prediction<Settings, Result>,
): Prediction<Settings, Result> {
  return prediction;
}

/** Checks the arrays and settings, estimates, and checks the result. Arrays that are not inputs are ignored. */
export function runEstimator<Specs extends InputSpecs, Settings extends z.ZodObject, Result extends object>(
  estimator: Estimator<Specs, Settings, Result>,
  arrays: NamedArrays,
  settings: unknown = {},
): Outcome<Result> {
  const checked = validate(estimator.settings, settings);
  const inputs = checkInputs(estimator.inputs, arrays) as InputsOf<Specs>;
  return collect((warn) => {
    warnOfRealSamples(estimator.inputs, inputs, warn);
    return estimator.estimate(inputs, checked, warn);
  });
}

export function runPrediction<Settings extends z.ZodObject, Result extends object>(
  prediction: Prediction<Settings, Result>,
  settings: unknown = {},
): Outcome<Result> {
  const checked = validate(prediction.settings, settings);
  return collect((warn) => prediction.predict(checked, warn));
}

function collect<Result extends object>(compute: (warn: Warn) => Result): Outcome<Result> {
  const warnings: Warning[] = [];
  const result = compute((code, message) => warnings.push({ code, message }));
  if (!isFiniteThroughout(result)) {
    const field = Object.entries(result).find(([, value]) => !isFiniteThroughout(value))?.[0];
    throw new BeamrigError({
      code: 'RESULT_NOT_FINITE',
      problem: `The result's "${field}" holds a value that is not finite.`,
      cure: 'Check that the data is neither all zero nor scaled near the limits of double precision.',
    });
  }
  return { result, warnings };
}

function isFiniteThroughout(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || value === null) return true;
  if (value instanceof Float64Array) return findNotFinite(value) < 0;
  if (isNumericArray(value)) return findNotFinite(value.data) < 0;
  return (Array.isArray(value) ? value : Object.values(value)).every(isFiniteThroughout);
}
