/** The powers of uncorrelated waves on a grid of angles that make a sparse array's sample covariance likeliest. */
import type { ComplexMatrix } from '../arrays.js';
import type { GridTransform } from './grid-transform.js';
import type { Marks } from './rulers.js';
import { withScratch } from '../scratch.js';
import { putMarks } from './sparse-array.js';

export interface GridView {
  readonly grid: GridTransform;
  /** S, over the marks */
  readonly covariance: ComplexMatrix;
}

/**
 * Each step multiplies a power by Σ ψᴴ C⁻¹ S C⁻¹ ψ / Σ ψᴴ C⁻¹ ψ, with C the covariance that the powers and the noise
 * imply. The sums run over the views, which share their powers. The ratio is 1 where the gradient is 0.
 *
 * @returns undefined where a C is not positive definite to working precision; the caller knows what that means
 */
export function climbLikelihood(
  views: readonly GridView[],
  marks: Marks,
  noisePower: number,
  start: Float64Array,
  steps: number,
): Float64Array | undefined {
  const [size, { angles, elements }] = [marks.length, views[0].grid];
  return withScratch((scratch, kernels) => {
    const placed = views.map(({ grid, covariance }) => ({ ...grid.place(scratch), s: scratch.put(covariance.data) }));
    const [powers, ruler, lags] = [scratch.put(start), putMarks(scratch, marks), scratch.reserve(2 * elements)];
    const [heard, expected] = [scratch.zeros(angles), scratch.zeros(angles)];
    const [inverse, half, whole] = [0, 1, 2].map(() => scratch.reserve(2 * size * size));
    const sumsOf = (matrix: number): number => {
      kernels.clear(lags, 16 * elements);
      kernels.addLagSums(lags, matrix, ruler, size, 1);
      return lags;
    };
    for (let step = 0; step < steps; step++) {
      for (const { s, addForms, writeLags } of placed) {
        writeLags(lags, powers);
        kernels.covarianceAtMarks(inverse, lags, ruler, size, noisePower);
        if (!kernels.factorCholesky(inverse, size)) return undefined;
        kernels.invertFromCholesky(inverse, size, half);
        kernels.rowProducts(half, inverse, s, size, size, size, -1, false);
        kernels.rowProducts(whole, half, inverse, size, size, size, -1, true);
        kernels.mirrorLower(whole, size, 1);
        addForms(heard, sumsOf(whole));
        addForms(expected, sumsOf(inverse));
      }
      kernels.multiplyByRatios(powers, heard, expected, angles);
    }
    return scratch.take(powers, angles);
  });
}
