/** The linear filters ĥ = W y, none of which forms its W. */
import { copy, type ComplexMatrix } from '../../core/arrays.js';
import { cholesky, solveCholesky } from '../../core/linalg/cholesky.js';
import { transpose } from '../../core/linalg/matrix.js';
import { weighComponents } from '../../core/linalg/projection.js';
import { filterBins } from '../../core/signal/spectra.js';
import { toeplitzInverse } from '../../core/linalg/toeplitz.js';
import { isLags, plusWhite, type Covariance } from './covariance.js';

export interface Filtered {
  /** blocks × elements */
  readonly channel: ComplexMatrix;
  readonly binPowers?: Float64Array;
  /** The most that any block took. */
  readonly iterations?: number;
  readonly converged?: boolean;
}

export interface ChannelFilter {
  /** @param blocks one y a row */
  apply(blocks: ComplexMatrix): Filtered;
  /** Where W = F diag(gains) Fᴴ, with F the inverse FFT across an array of so many rows. */
  readonly bins?: { readonly gains: Float64Array; readonly rows: number };
}

/** Eq 8 */
export const leastSquaresFilter: ChannelFilter = { apply: (blocks) => ({ channel: copy(blocks) }) };

/** What MMSE keeps of each component, given the channel's power in it. */
export function wienerGains(powers: Float64Array, noisePower: number): Float64Array {
  return powers.map((power) => power / (power + noisePower));
}

/** R Q⁻¹ y = y − σ² Q⁻¹ y, written over Q⁻¹ y. */
export function lessNoise(blocks: ComplexMatrix, solved: ComplexMatrix, noisePower: number): ComplexMatrix {
  const [y, x] = [blocks.data, solved.data];
  for (let i = 0; i < x.length; i++) x[i] = y[i] - noisePower * x[i];
  return solved;
}

/** Eq 7, or undefined where R + σ² I is not positive definite. */
export function mmseFilter(covariance: Covariance, noisePower: number): ChannelFilter | undefined {
  const solve = solverFor(plusWhite(covariance, noisePower));
  return solve && { apply: (blocks) => ({ channel: lessNoise(blocks, solve(blocks), noisePower) }) };
}

function solverFor(matrix: Covariance): ((blocks: ComplexMatrix) => ComplexMatrix) | undefined {
  if (isLags(matrix)) return toeplitzInverse(matrix);
  const factor = cholesky(matrix);
  return factor && ((blocks) => transpose(solveCholesky(factor, transpose(blocks))));
}

/** W = U diag(gains) Uᴴ, as in eqs 9 and 10. */
export function subspaceFilter(basis: ComplexMatrix, gains: Float64Array): ChannelFilter {
  return { apply: (blocks) => ({ channel: weighComponents(blocks, basis, gains) }) };
}

/** Eq 13 */
export function dftFilter(binPowers: Float64Array, noisePower: number, rows: number): ChannelFilter {
  const gains = wienerGains(binPowers, noisePower);
  return {
    bins: { gains, rows },
    apply: (blocks) => ({ channel: filterBins(blocks, gains, rows), binPowers }),
  };
}
