/** The powers of uncorrelated waves on a grid of angles that make a sparse array's sample covariance likeliest. */
import type { ComplexMatrix } from '../arrays.js';
import { PlacedMatrix } from '../linalg/placed-matrix.js';
import type { GridTransform } from './grid-transform.js';
import type { Marks } from './rulers.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';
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
  const { angles, elements } = views[0].grid;
  return withScratch((scratch, kernels) => {
    const placed = views.map(({ grid, covariance }) => ({
      grid: grid.place(scratch),
      s: PlacedMatrix.of(scratch, covariance),
    }));
    const ruler = placeRuler(scratch, marks, elements);
    const [powers, lags] = [scratch.put(start), scratch.reserve(2 * elements)];
    const [numerators, denominators] = [scratch.zeros(angles), scratch.zeros(angles)];
    const square = (): PlacedMatrix => new PlacedMatrix(scratch, marks.length, marks.length);
    const [inverse, work, sandwich] = [square(), square(), square()];

    for (let step = 0; step < steps; step++) {
      for (const { grid, s } of placed) {
        grid.writeLags(lags, powers);
        ruler.writeCovariance(inverse, lags, noisePower); // C
        if (!inverse.invertPositive(work)) return undefined; // C⁻¹
        work.setTimesAdjoint(inverse, s); // C⁻¹ S
        sandwich.setHermitianProduct(work, inverse); // C⁻¹ S C⁻¹
        grid.addForms(numerators, ruler.lagSums(sandwich));
        grid.addForms(denominators, ruler.lagSums(inverse));
      }
      kernels.multiplyByRatios(powers, numerators, denominators, angles);
    }
    return scratch.take(powers, angles);
  });
}

interface PlacedRuler {
  /** The covariance at the marks, of a line with these lags in white noise. */
  readonly writeCovariance: (covariance: PlacedMatrix, lags: Address, noisePower: number) => void;
  /** A matrix's sum at each lag. The next call overwrites them. */
  readonly lagSums: (matrix: PlacedMatrix) => Address;
}

function placeRuler(scratch: Scratch, marks: Marks, elements: number): PlacedRuler {
  const { kernels } = scratch;
  const [ruler, sums] = [putMarks(scratch, marks), scratch.reserve(2 * elements)];
  return {
    writeCovariance: ({ address }, lags, noisePower) =>
      kernels.covarianceAtMarks(address, lags, ruler, marks.length, noisePower),
    lagSums({ address }) {
      kernels.clear(sums, 16 * elements);
      kernels.addLagSums(sums, address, ruler, marks.length, 1);
      return sums;
    },
  };
}
