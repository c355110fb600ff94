import { complexArray, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { PlacedMatrix, putColumns, takeColumns } from './placed-matrix.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';
import { requireRows } from './triangular.js';

/**
 * The lower triangular L with L Lᴴ = A, for a Hermitian A of which only the lower triangle is read.
 *
 * @returns undefined where A is not positive definite to working precision; the caller knows what that means
 */
export function cholesky({ shape, data }: ComplexMatrix): ComplexMatrix | undefined {
  return withScratch((scratch, kernels) => {
    const factor = scratch.put(data);
    return kernels.factorCholesky(factor, shape[0])
      ? complexArray(shape, scratch.take(factor, data.length))
      : undefined;
  });
}

/** Solves L Lᴴ X = B, given the factor L. */
export function solveCholesky<B extends ComplexMatrix | ComplexVector>(factor: ComplexMatrix, b: B): B {
  const [size, count = 1] = requireRows(factor, b);
  return withScratch((scratch) => {
    const x = putColumns(scratch, b);
    substitute(scratch, x, count, scratch.put(factor.data), size);
    return takeColumns(scratch, x, b.shape) as B;
  });
}

/**
 * Solves A x = b for a real symmetric A, of which only the lower triangle is asked for.
 *
 * @returns undefined where A is not positive definite to working precision
 */
export function solveRealPositive(
  entry: (row: number, column: number) => number,
  b: readonly number[],
): number[] | undefined {
  const size = b.length;
  return withScratch((scratch, kernels) => {
    const [lower, x] = [scratch.zeros(2 * size * size), scratch.zeros(2 * size)];
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++)
        scratch.setNumber(lower + 16 * (row * size + column), entry(row, column));
      scratch.setNumber(x + 16 * row, b[row]);
    }
    if (!kernels.factorCholesky(lower, size)) return undefined;
    substitute(scratch, x, 1, lower, size);
    return b.map((_, row) => scratch.numberAt(x + 16 * row));
  });
}

/** Replaces each of `count` rows x by (L Lᴴ)⁻¹ x. */
export function substitute(scratch: Scratch, x: Address, count: number, lower: Address, size: number): void {
  const [{ kernels }, upper] = [scratch, scratch.reserve(2 * size * size)];
  kernels.transpose(upper, lower, size, size, -1);
  kernels.solveTriangular(x, count, lower, size, true);
  kernels.solveTriangular(x, count, upper, size, false);
}

/** (L Lᴴ)⁻¹, given the Cholesky factor L. For many right-hand sides, a product with it is quicker than substitution. */
export function invertCholesky({ shape, data }: ComplexMatrix): ComplexMatrix {
  return withScratch((scratch, kernels) => {
    const inverse = scratch.put(data);
    kernels.invertFromCholesky(inverse, shape[0], scratch.reserve(data.length));
    return complexArray(shape, scratch.take(inverse, data.length));
  });
}

/** A⁻¹ of a Hermitian A, or undefined where A is not positive definite to working precision. */
export function invertPositive(matrix: ComplexMatrix): ComplexMatrix | undefined {
  return withScratch((scratch) => {
    const placed = PlacedMatrix.of(scratch, matrix);
    return placed.invertPositive(new PlacedMatrix(scratch, ...matrix.shape)) ? placed.take() : undefined;
  });
}
