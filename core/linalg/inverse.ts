import { complexArray, type ComplexMatrix } from '../arrays.js';
import { cholesky } from './cholesky.js';
import { withScratch } from '../scratch.js';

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
  const lower = cholesky(matrix);
  return lower && invertCholesky(lower);
}
