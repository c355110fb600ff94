import { describe, expect, it } from 'vitest';
import { complexArray, stack, tabulate } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { multiply } from '../../core/linalg/matrix.js';
import { Random } from '../../core/signal/random.js';
import { toeplitzInverse, toeplitzProduct } from '../../core/linalg/toeplitz.js';
import { toeplitzMatrix } from '../support/toeplitz.js';

/** The lags of a first-order autoregression, which is positive definite. */
const decaying = (size) => tabulate([size], (n) => ({ re: 0.9 ** n * Math.cos(n), im: 0.9 ** n * Math.sin(n) }));

describe('Hermitian Toeplitz matrices', () => {
  it('have their lags in the first column', () => {
    const { data } = toeplitzMatrix(complexArray([2], Float64Array.of(3, 0, 1, 2)));
    expect([...data]).toEqual([3, 0, 1, -2, 1, 2, 3, 0]);
  });

  it.each([1, 2, 3, 16, 37])('multiply and solve like the dense matrix at size %i', (size) => {
    const x = new Random([size]).complexNormals([size]);
    const dense = multiply(toeplitzMatrix(decaying(size)), x);
    const output = complexArray([size]);
    toeplitzProduct(decaying(size))(output, x);
    expect(energy(subtract(output, dense))).toBeLessThan(1e-24);
    const solved = toeplitzInverse(decaying(size))(stack([dense, dense]));
    expect(energy(subtract(solved, stack([x, x])))).toBeLessThan(1e-22);
  });

  it('have no inverse on offer when singular or indefinite', () => {
    expect(toeplitzInverse(complexArray([2], Float64Array.of(1, 0, 0, 1)))).toBeUndefined();
    expect(toeplitzInverse(complexArray([3], Float64Array.of(1, 0, 2, 0, 0, 0)))).toBeUndefined();
  });
});
