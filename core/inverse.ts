import { complexArray, type ComplexMatrix } from './arrays.js';
import { withScratch } from './scratch.js';

/**
 * A⁻¹, for a Hermitian A of which only the lower triangle is read.
 *
 * @returns undefined where A is not positive definite to working precision; the caller knows what that means
 */
export function invertPositive({ shape, data }: ComplexMatrix): ComplexMatrix | undefined {
  return withScratch((scratch, kernels) => {
    const a = scratch.put(data);
    if (!kernels.factorCholesky(a, shape[0])) return undefined;
    kernels.invertFromCholesky(a, shape[0], scratch.reserve(data.length));
    return complexArray(shape, scratch.take(a, data.length));
  });
}

/** A B A, for Hermitian A and B. */
export function sandwich({ shape, data: a }: ComplexMatrix, { data: b }: ComplexMatrix): ComplexMatrix {
  const [size] = shape;
  return withScratch((scratch, kernels) => {
    const [outer, inner, half] = [scratch.put(a), scratch.put(b), scratch.reserve(a.length)];
    kernels.rowProducts(half, outer, inner, size, size, size, -1, false);
    kernels.rowProducts(inner, half, outer, size, size, size, -1, true);
    kernels.mirrorLower(inner, size, 1);
    return complexArray(shape, scratch.take(inner, a.length));
  });
}
