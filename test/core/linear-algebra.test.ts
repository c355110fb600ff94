import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { complexArray, permuteAxes, range, realArray, tabulate, valueAt } from '../../core/arrays.js';
import { cholesky, solveCholesky } from '../../core/linalg/cholesky.js';
import { times } from '../../core/complex.js';
import { energy, scale, subtract } from '../../core/elementwise.js';
import { eigenvalues } from '../../core/linalg/general-eigen.js';
import { polynomialRoots } from '../../core/linalg/polynomials.js';
import { hermitianEigen, singularValues } from '../../core/linalg/hermitian-eigen.js';
import { addToDiagonal, adjoint, adjointMultiply, gram, identity, multiply } from '../../core/linalg/matrix.js';
import { leastSquares, qr } from '../../core/linalg/qr.js';
import { Random } from '../../core/signal/random.js';

const size = fc.integer({ min: 1, max: 12 });
const randomMatrix = (rows, columns, seed) => new Random([seed, rows, columns]).complexNormals([rows, columns]);
const distance = (a, b) => Math.sqrt(energy(subtract(a, b)));
const diagonal = (values) =>
  tabulate([values.length, values.length], (i) =>
    i % (values.length + 1) ? { re: 0, im: 0 } : values[i % values.length],
  );

/** U diag(values) Uᴴ for a random unitary U. */
function withSpectrum(values, seed) {
  const { q } = qr(randomMatrix(values.length, values.length, seed));
  return multiply(multiply(q, diagonal(values.map((re) => ({ re, im: 0 })))), adjoint(q));
}

function expectSameSet(found, expected, tolerance) {
  const values = range(found.shape[0]).map((i) => valueAt(found, i));
  expect(values).toHaveLength(expected.length);
  for (const { re, im } of expected) {
    expect(Math.min(...values.map((value) => Math.hypot(value.re - re, value.im - im)))).toBeLessThan(tolerance);
  }
}

describe('products', () => {
  it('equal the sum that defines them, at odd and even sizes', () => {
    fc.assert(
      fc.property(size, size, size, (rows, inner, columns) => {
        const [a, b] = [randomMatrix(rows, inner, 1), randomMatrix(inner, columns, 2)];
        const expected = tabulate([rows, columns], (at) =>
          range(inner)
            .map((k) =>
              times(valueAt(a, Math.floor(at / columns) * inner + k), valueAt(b, k * columns + (at % columns))),
            )
            .reduce((sum, { re, im }) => ({ re: sum.re + re, im: sum.im + im })),
        );
        expect(distance(multiply(a, b), expected)).toBeLessThan(1e-12);
        expect(distance(gram(a), multiply(a, adjoint(a)))).toBeLessThan(1e-12);
      }),
    );
  });

  it('permutes axes as NumPy transposes them', () => {
    const permuted = permuteAxes(realArray([2, 3, 2], Float64Array.from(range(12))), [1, 2, 0]);
    expect(permuted.shape).toEqual([3, 2, 2]);
    expect([...permuted.data]).toEqual([0, 6, 1, 7, 2, 8, 3, 9, 4, 10, 5, 11]);
  });
});

describe('solvers', () => {
  it('recover the x that made the right-hand side', () => {
    fc.assert(
      fc.property(size, fc.nat(5), fc.nat(), (columns, extra, seed) => {
        const [a, x] = [randomMatrix(columns + extra, columns, seed), randomMatrix(columns, 2, seed + 1)];
        expect(distance(leastSquares(a, multiply(a, x)), x)).toBeLessThan(1e-9);
        const positive = gram(adjoint(a));
        addToDiagonal(positive, 0.1);
        expect(distance(solveCholesky(cholesky(positive), multiply(positive, x)), x)).toBeLessThan(1e-9);
      }),
    );
  });

  it('leaves a least-squares residual orthogonal to the columns', () => {
    const [a, b] = [randomMatrix(9, 4, 1), new Random([2]).complexNormals([9])];
    expect(energy(adjointMultiply(a, subtract(b, multiply(a, leastSquares(a, b)))))).toBeLessThan(1e-24);
  });

  it('give no answer for dependent columns or an indefinite matrix', () => {
    expect(leastSquares(multiply(randomMatrix(6, 2, 1), randomMatrix(2, 3, 2)), complexArray([6]))).toBeUndefined();
    expect(cholesky(withSpectrum([2, 1, -0.1], 3))).toBeUndefined();
  });
});

describe('eigenproblems', () => {
  it('finds a planted Hermitian spectrum, repeated values included, at any scale', () => {
    const spectrum = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 1, maxLength: 14 });
    fc.assert(
      fc.property(spectrum, fc.constantFrom(1e-200, 1, 1e200), fc.nat(), (planted, unit, seed) => {
        const matrix = withSpectrum(planted, seed);
        const { values, vectors } = hermitianEigen(scale(matrix, unit));
        const expected = planted.toSorted((a, b) => b - a);
        expected.forEach((value, k) => expect(values[k] / unit).toBeCloseTo(value, 11));
        const stretched = multiply(vectors, diagonal(expected.map((re) => ({ re, im: 0 }))));
        expect(distance(multiply(matrix, vectors), stretched)).toBeLessThan(1e-11);
        expect(distance(gram(vectors), identity(planted.length))).toBeLessThan(1e-11);
      }),
    );
  });

  it('finds a few leading vectors, repeated and zero eigenvalues included', () => {
    const spectrum = fc.array(fc.integer({ min: -1, max: 2 }), { minLength: 12, maxLength: 20 });
    fc.assert(
      fc.property(spectrum, fc.constantFrom(0, 1), fc.nat(), (planted, unit, seed) => {
        const matrix = scale(withSpectrum(planted, seed), unit);
        const { vectors } = hermitianEigen(matrix, 3);
        const largest = planted.toSorted((a, b) => b - a).slice(0, 3);
        const stretched = multiply(vectors, diagonal(largest.map((value) => ({ re: unit * value, im: 0 }))));
        expect(distance(multiply(matrix, vectors), stretched)).toBeLessThan(1e-11);
        expect(distance(gram(adjoint(vectors)), identity(3))).toBeLessThan(1e-11);
      }),
    );
  });

  it('gives singular values', () => {
    const values = singularValues(withSpectrum([1, -5, 3], 1));
    [5, 3, 1].forEach((value, k) => expect(values[k]).toBeCloseTo(value, 10));
  });

  it('finds the planted eigenvalues of a matrix that is not normal', () => {
    fc.assert(
      fc.property(size, fc.nat(), (n, seed) => {
        const planted = range(n).map((k) => valueAt(randomMatrix(1, n, seed), k));
        const basis = randomMatrix(n, n, seed + 1);
        expectSameSet(eigenvalues(leastSquares(basis, multiply(diagonal(planted), basis))), planted, 1e-8);
      }),
    );
  });

  it.each([2, 8, 45])('finds the %i roots of unity', (n) => {
    const coefficients = tabulate([n + 1], (k) => ({ re: k === 0 ? -1 : k === n ? 1 : 0, im: 0 }));
    const roots = range(n).map((k) => ({ re: Math.cos((2 * Math.PI * k) / n), im: Math.sin((2 * Math.PI * k) / n) }));
    expectSameSet(polynomialRoots(coefficients), roots, 1e-12);
  });
});
