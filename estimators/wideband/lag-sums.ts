/** The sample covariances and their lag sums, from which a whole grid is scored with no dictionary. */
import { slice, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { byIdentity } from '../../core/memo.js';
import type { Marks } from '../../core/antennas/rulers.js';
import { covarianceOfRows, meanLagSums, type SparseCovariance } from '../../core/antennas/sparse-array.js';
import type { RulerBlocks, Subcarrier } from './sounding.js';

/** The sum of X[i, j] over marks[j] − marks[i] = n, for each lag n. */
export function lagSums(covariance: ComplexMatrix, marks: Marks, elements: number): ComplexVector {
  return meanLagSums([{ marks, covariance }], elements);
}

/** S, the mean of y yᴴ. The search and each fit of one estimate share it. */
export const sampleCovariance = byIdentity(({ snapshots }: RulerBlocks) => covarianceOfRows(snapshots));

/** S for each ruler. That of a single block stays its y, since a ruler for each block makes too many matrices. */
export function sparseCovariances({ rulerBlocks }: Subcarrier): SparseCovariance[] {
  return rulerBlocks.map((group) => ({
    marks: group.marks,
    covariance: group.snapshots.shape[0] === 1 ? slice(group.snapshots, 0) : sampleCovariance(group),
  }));
}

const meanSums = new WeakMap<Subcarrier, ComplexVector>();

/** The lag sums of y yᴴ, averaged over all blocks. */
export function sampleLagSums(subcarrier: Subcarrier, elements: number): ComplexVector {
  const sums = meanSums.get(subcarrier) ?? meanLagSums(sparseCovariances(subcarrier), elements);
  meanSums.set(subcarrier, sums);
  return sums;
}
