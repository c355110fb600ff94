import { formatShape, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { InputError } from '../../core/errors.js';
import { adjoint } from '../../core/linalg/matrix.js';
import { badSetting } from '../../core/validation.js';
import { badInput } from '../inputs.js';

/** What may be known of the channel. */
export interface Statistics {
  readonly lags?: ComplexVector;
  readonly covariance?: ComplexMatrix;
  readonly past?: ComplexMatrix;
}

export type Statistic =
  | { readonly name: 'lags'; readonly array: ComplexVector }
  | { readonly name: 'covariance'; readonly array: ComplexMatrix }
  | { readonly name: 'past'; readonly array: ComplexMatrix };

/** Loose enough for a covariance that was computed in single precision. */
const HERMITIAN_TOLERANCE = 1e-6;

/** One complex matrix of this size takes 268 MB. */
const MAX_DENSE_ELEMENTS = 4096;

/** The one statistic that was given, once it is known to suit the array. */
export function theStatistic({ lags, covariance, past }: Statistics, elements: number, rows: number): Statistic {
  const given: Statistic[] = [];
  if (lags) given.push({ name: 'lags', array: lags });
  if (covariance) given.push({ name: 'covariance', array: covariance });
  if (past) given.push({ name: 'past', array: past });
  if (given.length !== 1) {
    const found = given.map(({ name }) => `"${name}"`).join(' and ') || 'none';
    throw new InputError({
      code: 'BAD_INPUT',
      problem: `The methods mmse and dft need one of the inputs "lags", "covariance" and "past", and got ${found}.`,
      cure: 'Supply exactly one, or use ls, iso or los, which need none.',
    });
  }
  const [{ name, array }] = given;
  if (array.shape.at(-1) !== elements) {
    const problem = `has the shape ${formatShape(array.shape)}, but "samples" has ${elements} elements.`;
    throw badInput(name, problem, 'The last axis of each must run over the elements.');
  }
  if (lags) requireLags(lags, rows);
  if (covariance && energy(subtract(covariance, adjoint(covariance))) > HERMITIAN_TOLERANCE ** 2 * energy(covariance)) {
    throw badInput('covariance', 'is not Hermitian.', 'It must equal its conjugate transpose.');
  }
  return given[0];
}

function requireLags({ data: [re, im] }: ComplexVector, rows: number): void {
  if (rows > 1) throw badInput('lags', `describes a line, but rows is ${rows}.`, 'Supply "covariance" or "past".');
  if (Math.abs(im) > HERMITIAN_TOLERANCE * re) {
    const cure = "Lag 0 is the channel's power: supply the first column of the covariance.";
    throw badInput('lags', 'starts with a value that is negative or not real.', cure);
  }
}

export function requireDenseSize(elements: number): void {
  if (elements <= MAX_DENSE_ELEMENTS) return;
  const problem = `needs a full covariance matrix here, which is too large for ${elements} elements.`;
  throw badSetting(['method'], problem, `Above ${MAX_DENSE_ELEMENTS} elements use dft, or mmse on known lags.`);
}
