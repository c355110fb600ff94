/** MUSIC on the marks (section V-D), or on the whole array after spatial smoothing (V-E). */
import { complexArray, range, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { conjugate } from '../../core/elementwise.js';
import { hermitianEigen } from '../../core/hermitian-eigen.js';
import { gram } from '../../core/matrix.js';
import { lagCounts, type Marks } from '../../core/rulers.js';
import { meanOfLists } from '../../core/sequences.js';
import { toeplitzEigen } from '../../core/symmetric-eigen.js';
import { formAt } from '../angles/quadratic-form.js';
import { badInput } from '../inputs.js';
import { lagSums, sampleCovariance, sampleLagSums } from './lag-sums.js';
import type { Sounding } from './sounding.js';

export interface Subspaces {
  /** The elements that the rows of the vectors stand for. */
  readonly marks: Marks;
  /** How many eigenvalues, averaged over the subcarriers, stand clear of the noise. */
  countPaths(): number;
  /** For each subcarrier, the leading eigenvectors in columns. */
  leading(count: number): ComplexMatrix[];
}

const LEAST_DISTANCE = 1e-12;
const NOISE_SPREAD_MARGIN = 1.1;

export function sampleSubspaces({ subcarriers, blocks, symbols, noisePower }: Sounding): Subspaces {
  const covariances = subcarriers.map(({ looks }) => sampleCovariance(looks[0]));
  return {
    marks: subcarriers[0].looks[0].marks,
    countPaths() {
      const values = meanOfLists(covariances.map((covariance) => hermitianEigen(covariance, 0).values));
      // The Marchenko-Pastur edge: the largest eigenvalue that noise gives in the dimensions that are left.
      const first = values.findIndex((value, i) => value <= noisePower * (1 + Math.sqrt((symbols - i) / blocks)) ** 2);
      return first < 0 ? symbols : first;
    },
    leading: (count) => covariances.map((covariance) => hermitianEigen(covariance, count).vectors),
  };
}

/** Of the Toeplitz matrix C that holds the mean of S at each lag. Eq 34 is C² / M, which would lose the signs. */
export function smoothedSubspaces({ subcarriers, elements, noisePower }: Sounding): Subspaces {
  const counts = lagCounts(subcarriers[0].looks[0].marks, elements);
  if (counts.includes(0)) {
    const problem = `has no pair at lag ${counts.indexOf(0)}, and ss needs every lag below ${elements}.`;
    throw badInput('marks', problem, 'Train with a complete ruler, or use music or comp.');
  }
  const eigens = subcarriers.map((subcarrier) => {
    const { shape, data } = conjugate(sampleLagSums(subcarrier, elements));
    return toeplitzEigen(
      complexArray(
        shape,
        data.map((sum, i) => sum / counts[i >> 1]),
      ),
    );
  });
  return {
    marks: range(elements),
    countPaths() {
      // Estimation error scatters the noise eigenvalues to both sides of σ², and the lowest shows how far.
      const values = meanOfLists(eigens.map(({ values }) => values));
      const spread = Math.abs(values[elements - 1] - noisePower);
      return values.filter((value) => value - noisePower > NOISE_SPREAD_MARGIN * spread).length;
    },
    leading: (count) => eigens.map((eigen) => eigen.leading(count)),
  };
}

/** For each grid angle, the mean over subcarriers of 1 / (the share of its response outside the signal subspace). */
export function musicScores(subspaces: Subspaces, paths: number, grids: readonly ComplexVector[]): Float64Array {
  const { marks } = subspaces;
  const scores = subspaces.leading(paths).map((vectors, bin) => {
    const inside = formAt(lagSums(gram(vectors), marks, marks[marks.length - 1] + 1), grids[bin]);
    return inside.map((power) => 1 / Math.max(1 - power / marks.length, LEAST_DISTANCE));
  });
  return meanOfLists(scores);
}
