/** Turns a program's arrays into results like a built-in estimator's. */
import { formatShape, isNumericArray, reshape, sizeOf, toComplex, type NumericArray } from '../../../core/arrays.js';
import { fromJsonText, toJsonText } from '../../../core/json.js';
import type { Fields } from '../../metrics/metric.js';
import type { Estimate } from '../../procedures/estimating.js';

/** Results that are lists have names in the plural, such as `anglesDeg` and `gains`. */
const PLURAL = /[a-z]s(Deg|Db|Dbm|Hz|S|M)?$/;

type Arrays = Record<string, NumericArray>;

/** `run7_anglesDeg`, or the field of a struct `run7`, is the `anglesDeg` of run 7. */
export function answersByRun(arrays: Readonly<Arrays>): Map<number, Arrays> {
  const answers = new Map<number, Arrays>();
  for (const [name, { kind, shape, data }] of Object.entries(arrays)) {
    const [, run, field] = /^run(\d+)[_/](.+)$/.exec(name) ?? [];
    if (field) answers.set(Number(run), { ...answers.get(Number(run)), [field]: { kind, shape, data } });
  }
  return answers;
}

/** @param reference what the run is scored against, whose fields show the form that an answer's must have */
export function estimateOf(answer: Readonly<Arrays> | undefined, reference: Fields): Estimate {
  if (!answer) return { error: 'The program gave no answer for this run.' };
  const result: Record<string, unknown> = {};
  for (const [name, array] of Object.entries(answer)) {
    const expected = reference[name];
    if (!array.data.every(Number.isFinite))
      return { error: `The program's "${name}" holds a value that is not finite.` };
    if (isNumericArray(expected) && axesOf(array) !== axesOf(expected)) {
      const shapes = `${formatShape(array.shape)} in place of ${formatShape(expected.shape)}`;
      return { error: `The program's "${name}" has the shape ${shapes}.` };
    }
    if (Array.isArray(expected) && array.kind === 'complex') return { error: `The program's "${name}" is complex.` };
    result[name] = isNumericArray(expected)
      ? reshape(toComplex(array), expected.shape)
      : plainForm(name, array, expected);
  }
  return { result, warnings: [] };
}

/** Without those of length 1, which MATLAB adds and drops. */
function axesOf({ shape }: NumericArray): string {
  return shape.filter((length) => length !== 1).join();
}

function plainForm(name: string, array: NumericArray, expected: unknown): unknown {
  const size = sizeOf(array.shape);
  const isList = array.shape.length === 1 || Array.isArray(expected) || PLURAL.test(name);
  const isVector = size === 0 || array.shape.filter((length) => length > 1).length <= 1;
  if (array.kind === 'complex') return isVector ? reshape(array, [size]) : array;
  if (size === 1 && !isList) return array.data[0];
  return isVector ? Array.from(array.data) : fromJsonText(toJsonText(array));
}
