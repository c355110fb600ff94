import { formatShape, type ComplexMatrix } from '../arrays.js';
import { adjoint, gram, multiply, requireMatrix } from './matrix.js';
import { takeColumns } from './placed-matrix.js';
import { qr } from './qr.js';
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

/** The eigenproblem of factor · A Aᴴ for a tall A, by way of the smaller Aᴴ A, which has the same values but for zeros. */
export function tallGramEigen(a: ComplexMatrix, factor: number): LeadingEigen<ComplexMatrix> {
  const [rows, columns] = a.shape;
  const small = leadingHermitianEigen(gram(adjoint(a), factor));
  const values = new Float64Array(rows);
  values.set(small.values.map((value) => Math.max(value, 0)));
  return {
    values,
    leading: (count) =>
      count > 0 && count <= columns
        ? qr(multiply(a, small.leading(count))).q
        : leadingHermitianEigen(gram(a, factor)).leading(count),
  };
}

/** Descending. They come from the Gram matrix, so those below 1e-8 of the largest are only rounding error. */
export function singularValues(matrix: ComplexMatrix): Float64Array {
  const wide = matrix.shape[0] <= matrix.shape[1] ? matrix : adjoint(matrix);
  return leadingHermitianEigen(gram(wide)).values.map((value) => Math.sqrt(Math.max(value, 0)));
}
