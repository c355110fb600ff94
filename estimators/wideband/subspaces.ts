/** MUSIC on the marks (section V-D), or on the whole array after spatial smoothing (V-E). */
import type { ComplexMatrix, ComplexVector } from '../../core/arrays.js';
import { conjugate } from '../../core/elementwise.js';
import type { GridTransform } from '../../core/antennas/grid-transform.js';
import { leadingHermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { leadingToeplitzVectors } from '../../core/linalg/lanczos.js';
import { adjoint, gram } from '../../core/linalg/matrix.js';
import { lagCounts } from '../../core/antennas/rulers.js';
import { meanOfLists } from '../../core/sequences.js';
import { toeplitzEigen } from '../../core/linalg/symmetric-eigen.js';
import { autocorrelationSum } from '../../core/linalg/toeplitz.js';
import type { LeadingEigen } from '../../core/linalg/tridiagonal-eigen.js';
import { badSetting } from '../../core/validation.js';
import { badInput } from '../inputs.js';
import { lagSums, sampleCovariance, sampleLagSums } from './lag-sums.js';
import type { Sounding } from './sounding.js';

export interface Subspaces {
  /** ‖response‖², which is the number of elements that a vector spans. */
  readonly dimension: number;
  /** How many eigenvalues, averaged over the subcarriers, stand clear of the noise. */
  countPaths(): number;
  /** For each subcarrier, the lag sums of the projector on so many leading eigenvectors. */
  projectors(count: number): ComplexVector[];
}

/** Smoothing diagonalises a matrix of the array's size on every subcarrier. */
const MAX_SMOOTHED_ELEMENTS = 4096;
const MIN_DISTANCE = 1e-12;
const NOISE_SPREAD_MARGIN = 1.1;

export function sampleSubspaces({ subcarriers, elements, blocks, symbols, noisePower }: Sounding): Subspaces {
  const eigens = subcarriers.map(({ rulerBlocks }) => leadingHermitianEigen(sampleCovariance(rulerBlocks[0])));
  const [{ marks }] = subcarriers[0].rulerBlocks;
  return {
    dimension: symbols,
    countPaths() {
      const values = meanOfLists(eigens.map(({ values }) => values));
      // The Marchenko-Pastur edge: the largest eigenvalue that noise gives in the dimensions that are left.
      const first = values.findIndex((value, i) => value <= noisePower * (1 + Math.sqrt((symbols - i) / blocks)) ** 2);
      return first < 0 ? symbols : first;
    },
    projectors: (count) => eigens.map((eigen) => lagSums(gram(eigen.leading(count)), marks, elements)),
  };
}

export function requireSmoothable(elements: number): void {
  if (elements <= MAX_SMOOTHED_ELEMENTS) return;
  const problem = `is ${elements}, but ss takes at most ${MAX_SMOOTHED_ELEMENTS}.`;
  throw badSetting(['elements'], problem, 'Use music or comp.');
}

/** Of the Toeplitz matrix C that holds the mean of S at each lag. Eq 34 is C² / M, which would lose the signs. */
export function smoothedSubspaces({ subcarriers, elements, noisePower }: Sounding): Subspaces {
  requireSmoothable(elements);
  const counts = lagCounts(subcarriers[0].rulerBlocks[0].marks, elements);
  if (counts.includes(0)) {
    const problem = `has no pair at lag ${counts.indexOf(0)}, and ss needs every lag below ${elements}.`;
    throw badInput('marks', problem, 'Train with a complete ruler, or use music or comp.');
  }
  const columns = subcarriers.map((subcarrier) => {
    const lags = conjugate(sampleLagSums(subcarrier, elements));
    for (let i = 0; i < lags.data.length; i++) lags.data[i] /= counts[i >> 1];
    return lags;
  });
  // Only counting needs all the eigenvalues.
  let eigens: LeadingEigen<ComplexMatrix>[] | undefined;
  return {
    dimension: elements,
    countPaths() {
      // Estimation error scatters the noise eigenvalues to both sides of σ², and the lowest shows how far.
      eigens = columns.map(toeplitzEigen);
      const values = meanOfLists(eigens.map(({ values }) => values));
      const spread = Math.abs(values[elements - 1] - noisePower);
      return values.filter((value) => value - noisePower > NOISE_SPREAD_MARGIN * spread).length;
    },
    projectors: (count) =>
      columns.map((lags, bin) =>
        autocorrelationSum(adjoint(eigens?.[bin].leading(count) ?? leadingToeplitzVectors(lags, count))),
      ),
  };
}

/** For each grid angle, the mean over subcarriers of 1 / (the share of its response outside the signal subspace). */
export function musicScores(subspaces: Subspaces, paths: number, grids: readonly GridTransform[]): Float64Array {
  const scores = subspaces
    .projectors(paths)
    .map((sums, bin) =>
      grids[bin].forms(sums).map((inside) => 1 / Math.max(1 - inside / subspaces.dimension, MIN_DISTANCE)),
    );
  return meanOfLists(scores);
}
