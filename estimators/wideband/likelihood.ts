import { complexArray, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import type { GridTransform } from '../../core/grid-transform.js';
import { sandwich } from '../../core/inverse.js';
import { trace } from '../../core/matrix.js';
import type { Marks } from '../../core/rulers.js';
import { lagSums, sampleCovariance } from './lag-sums.js';
import { invertWithNoise } from './regularised.js';
import type { IdentificationSettings } from './settings.js';
import { averageMirrors, type Sounding } from './sounding.js';

/**
 * Maximum-likelihood powers on the whole grid (eq 18). The paper solves it by LIKES. Here, each step multiplies a power
 * by ψᴴ C⁻¹ S C⁻¹ ψ / ψᴴ C⁻¹ ψ, with C the covariance that the powers imply; the ratio is 1 where the gradient is 0.
 */
export function likeliestPowers(
  { subcarriers, elements, symbols, noisePower }: Sounding,
  grids: readonly GridTransform[],
  { iterations, symmetry }: IdentificationSettings,
): Float64Array[] {
  const [{ marks }] = subcarriers[0].looks;
  const [{ angles }] = grids;
  const covariances = subcarriers.map(({ looks }) => sampleCovariance(looks[0]));
  const tied = (values: Float64Array[]): Float64Array[] => (symmetry ? averageMirrors(values) : values);
  const scan = (matrices: ComplexMatrix[]): Float64Array[] =>
    tied(matrices.map((matrix, bin) => grids[bin].forms(lagSums(matrix, marks, elements))));

  const powers = tied(covariances.map((s) => new Float64Array(angles).fill(trace(s) / (symbols * angles))));
  for (let step = 0; step < iterations; step++) {
    const inverses = powers.map((values, bin) =>
      invertWithNoise(covarianceAt(marks, grids[bin].lags(values)), noisePower),
    );
    const heard = scan(inverses.map((inverse, bin) => sandwich(inverse, covariances[bin])));
    const expected = scan(inverses);
    powers.forEach((values, bin) => {
      for (let i = 0; i < angles; i++) values[i] *= Math.max(heard[bin][i] / expected[bin][i], 0);
    });
  }
  return powers;
}

/** The lower triangle, which is all that a Cholesky factorisation reads. */
function covarianceAt(marks: Marks, { data: lags }: ComplexVector): ComplexMatrix {
  const result = complexArray([marks.length, marks.length]);
  for (let i = 0; i < marks.length; i++) {
    for (let j = 0, at = 2 * i * marks.length; j <= i; j++, at += 2) {
      result.data[at] = lags[2 * (marks[i] - marks[j])];
      result.data[at + 1] = lags[2 * (marks[i] - marks[j]) + 1];
    }
  }
  return result;
}
