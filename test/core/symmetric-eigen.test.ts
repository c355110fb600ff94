import fc from 'fast-check';
import { expect, it } from 'vitest';
import { column, complexArray, range, realArray } from '../../core/arrays.js';
import { scaleColumns } from '../../core/linalg/columns.js';
import { energy, subtract } from '../../core/elementwise.js';
import { steeringMatrix } from '../../core/antennas/geometry.js';
import { adjoint, gram, identity, multiply } from '../../core/linalg/matrix.js';
import { Random } from '../../core/signal/random.js';
import { symmetricEigen, toeplitzEigen } from '../../core/linalg/symmetric-eigen.js';
import { toeplitzMatrix } from '../support/toeplitz.js';

/** A few vectors and all of them are found by different methods. */
function expectEigenpairs(lags) {
  const [eigen, matrix] = [toeplitzEigen(lags), toeplitzMatrix(lags)];
  expect([...eigen.values]).toEqual([...eigen.values].sort((a, b) => b - a));
  for (const count of [Math.floor(0.75 * lags.shape[0]), lags.shape[0]]) {
    const vectors = eigen.leading(count);
    expect(energy(subtract(gram(adjoint(vectors)), identity(count)))).toBeLessThan(1e-20);
    const residual = subtract(multiply(matrix, vectors), scaleColumns(vectors, eigen.values));
    expect(energy(residual)).toBeLessThanOrEqual(1e-22 * energy(matrix));
  }
}

it('finds the known spectrum of the second difference, at any scale', () => {
  const size = 9;
  const entries = range(size * size).map((at) => [2e-20, -1e-20][Math.abs((at % size) - Math.floor(at / size))] ?? 0);
  const eigen = symmetricEigen(realArray([size, size], Float64Array.from(entries)));
  eigen.values.forEach((value, k) => expect(value * 1e20).toBeCloseTo(2 + 2 * Math.cos((Math.PI * (k + 1)) / 10), 13));
  const vector = eigen.leading(1);
  expect(vector).toHaveLength(size);
  vector.forEach((value, i) =>
    expect(Math.abs(value)).toBeCloseTo(Math.sin((Math.PI * (i + 1)) / 10) / Math.sqrt(5), 13),
  );
});

it('diagonalises indefinite Hermitian Toeplitz matrices', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 24 }), fc.nat(), (size, seed) =>
      expectEigenpairs(new Random([seed]).complexNormals([size])),
    ),
  );
});

it('keeps the vectors of repeated eigenvalues orthogonal', () => {
  const angles = fc.array(fc.integer({ min: -90, max: 90 }), { maxLength: 3 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), angles, fc.constantFrom(0, 1e-12, 1), (size, anglesDeg, floor) => {
      const lags = anglesDeg.length > 0 ? column(gram(steeringMatrix(size, 0.5, anglesDeg)), 0) : complexArray([size]);
      lags.data[0] += floor;
      expectEigenpairs(lags);
    }),
  );
});
