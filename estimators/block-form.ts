/** Some estimators can take a main input of [elements, snapshots] that is too long to hold. */
import type { z } from 'zod';
import type { ComplexMatrix } from '../core/arrays.js';
import type { Warn } from '../core/errors.js';
import type { Estimator, InputsOf } from './estimator.js';
import type { InputSpecs } from './inputs.js';

/** As `estimate`. `blocks` gives all snapshots, once and in order, and `inputs` has only the first block of them. */
export type BlockForm<
  Specs extends InputSpecs = InputSpecs,
  Settings extends z.ZodObject = z.ZodObject,
  Result extends object = object,
> = (blocks: Iterable<ComplexMatrix>, inputs: InputsOf<Specs>, settings: z.output<Settings>, warn: Warn) => Result;

/** Not a field of the estimator, which a copy with an `estimate` of its own would inherit. */
const forms = new WeakMap<object, unknown>();

export function withBlockForm<Specs extends InputSpecs, Settings extends z.ZodObject, Result extends object>(
  estimator: Estimator<Specs, Settings, Result>,
  form: BlockForm<Specs, Settings, Result>,
): Estimator<Specs, Settings, Result> {
  forms.set(estimator, form);
  return estimator;
}

export function blockFormOf(estimator: Estimator): BlockForm | undefined {
  return forms.get(estimator) as BlockForm | undefined;
}
