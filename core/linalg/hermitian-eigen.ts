import { formatShape, type ComplexMatrix } from '../arrays.js';
import { adjoint, gram, requireMatrix } from './matrix.js';
import { takeColumns } from './placed-matrix.js';
import { eigenByReduction, type LeadingEigen } from './tridiagonal-eigen.js';

export interface HermitianEigen {
  /** Descending, by signed value. */
  readonly values: Float64Array;
  /** size × count, with the eigenvector of `values[k]` in column k. */
  readonly vectors: ComplexMatrix;
}

/** All eigenvalues of a Hermitian matrix, and the eigenvectors of the `count` largest. Reads the lower triangle. */
export function hermitianEigen(matrix: ComplexMatrix, count = matrix.shape[0]): HermitianEigen {
  const { shape } = matrix;
  requireMatrix(matrix);
  if (shape[0] !== shape[1]) throw new RangeError(`eigenvalues need a square matrix, not ${formatShape(shape)}`);
  const eigen = leadingHermitianEigen(matrix);
  return { values: eigen.values, vectors: eigen.leading(count) };
}

/** As `hermitianEigen`, for when the values decide how many vectors are wanted. */
export function leadingHermitianEigen({ shape: [size], data }: ComplexMatrix): LeadingEigen<ComplexMatrix> {
  return eigenByReduction(
    data,
    size,
    ({ kernels }) => kernels.reduceHermitian,
    (scratch, rows, count, reduced) => {
      const vectors = scratch.reserve(2 * count * size);
      scratch.kernels.undoHermitianReduction(vectors, rows, count, reduced, size);
      return takeColumns(scratch, vectors, [size, count] as const);
    },
  );
}

/** Descending. They come from the Gram matrix, so those below 1e-8 of the largest are only rounding error. */
export function singularValues(matrix: ComplexMatrix): Float64Array {
  const wide = matrix.shape[0] <= matrix.shape[1] ? matrix : adjoint(matrix);
  return leadingHermitianEigen(gram(wide)).values.map((value) => Math.sqrt(Math.max(value, 0)));
}
