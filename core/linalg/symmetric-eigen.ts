/** Real symmetric matrices of which only the leading eigenvectors are wanted. */
import { complexArray, realArray, type ComplexMatrix, type ComplexVector, type RealArray } from '../arrays.js';
import { eigenByReduction, type LeadingEigen } from './tridiagonal-eigen.js';

/** The vectors are in rows, one after another. Reads the lower triangle. */
export function symmetricEigen({
  shape: [size],
  data,
}: RealArray<readonly [number, number]>): LeadingEigen<Float64Array> {
  return eigenByReduction(
    data,
    size,
    ({ kernels }) => kernels.reduceSymmetric,
    (scratch, rows, count, reduced) => {
      scratch.kernels.undoSymmetricReduction(rows, count, reduced, size);
      return scratch.take(rows, count * size);
    },
  );
}

/**
 * The same for a Hermitian matrix R that equals its own reversed conjugate, as after forward-backward smoothing.
 * The vectors are in columns. It is a quarter of a complex solver's work.
 */
export function centroHermitianEigen({ shape: [size], data }: ComplexMatrix): LeadingEigen<ComplexMatrix> {
  const real = realArray([size, size]);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      real.data[i * size + j] = data[2 * (i * size + j)] - data[2 * (i * size + size - 1 - j) + 1];
    }
  }
  return eigenOfRealForm(real);
}

/** A Hermitian Toeplitz matrix is one of those, and is given by its first column. */
export function toeplitzEigen({ shape: [size], data: lags }: ComplexVector): LeadingEigen<ComplexMatrix> {
  const real = realArray([size, size]);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const mirrored = i + j + 1 - size;
      real.data[i * size + j] = lags[2 * (i - j)] - Math.sign(mirrored) * lags[2 * Math.abs(mirrored) + 1];
    }
  }
  return eigenOfRealForm(real);
}

/** With J the reversal, Re R − (Im R) J is real symmetric with R's eigenvalues. Its v gives R's (v + j J v) / √2. */
function eigenOfRealForm(real: RealArray<readonly [number, number]>): LeadingEigen<ComplexMatrix> {
  const [size] = real.shape;
  const eigen = symmetricEigen(real);
  return {
    values: eigen.values,
    leading(count) {
      const vectors = complexArray([size, count]);
      const rows = eigen.leading(count);
      for (let k = 0; k < count; k++) {
        for (let i = 0; i < size; i++) {
          vectors.data[2 * (i * count + k)] = Math.SQRT1_2 * rows[k * size + i];
          vectors.data[2 * (i * count + k) + 1] = Math.SQRT1_2 * rows[k * size + size - 1 - i];
        }
      }
      return vectors;
    },
  };
}
