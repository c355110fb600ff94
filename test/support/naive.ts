/** Sums as their formulas read, with no kernel, to check the fast forms against. */
import fc from 'fast-check';
import { expect } from 'vitest';
import { range, tabulate, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { Random } from '../../core/signal/random.js';

export const real = (re) => ({ re, im: 0 });
export const star = ({ re, im }) => ({ re, im: -im });
export const product = (...factors) => factors.reduce((a, b) => times(a, b));
export const at = (matrix, row, column) => valueAt(matrix, row * matrix.shape[1] + column);

export const sum = (count, term) =>
  range(count)
    .map((k) => term(k))
    .reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }), real(0));

export const matrixOf = (rows, columns, entry) =>
  tabulate([rows, columns], (i) => entry(Math.floor(i / columns), i % columns));

export const naiveAdjoint = (a) => matrixOf(a.shape[1], a.shape[0], (i, j) => star(at(a, j, i)));

export const naiveProduct = (...factors) =>
  factors.reduce((a, b) =>
    matrixOf(a.shape[0], b.shape[1], (i, j) => sum(a.shape[1], (k) => times(at(a, i, k), at(b, k, j)))),
  );

/** Arrays or lists, to within a share of the largest expected value, or of 1. NaN is close to nothing. */
export function expectClose(actual, expected, share = 1e-11) {
  const [found, wanted] = [actual.data ?? actual, expected.data ?? expected];
  if (expected.shape) expect(actual.shape).toEqual(expected.shape);
  expect(found.length).toBe(wanted.length);
  const largest = wanted.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  expect(wanted.reduce((most, value, i) => Math.max(most, Math.abs(found[i] - value)), 0) / largest).toBeLessThan(
    share,
  );
}

/** Calls `check(random, ...sizes)` with a size from each of the ranges [least, most]. */
export function forSizes(ranges, check) {
  const sizes = fc.tuple(...ranges.map(([min, max]) => fc.integer({ min, max })));
  fc.assert(
    fc.property(sizes, (drawn) => void check(new Random(drawn), ...drawn)),
    { numRuns: 50, examples: [[ranges.map(([least]) => least)]] },
  );
}

export const draw = (random, count, low, high) => Array.from({ length: count }, () => random.uniform(low, high));
