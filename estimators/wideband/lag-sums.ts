/**
 * For a Hermitian X over the marks, ψᴴ X ψ depends only on X's sum at each lag. So a whole grid is scored from
 * those sums, with no dictionary, and blocks with different rulers add up before the grid is visited.
 */
import { complexArray, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { addScaled, scale } from '../../core/elementwise.js';
import { gram, transpose } from '../../core/matrix.js';
import type { Marks } from '../../core/rulers.js';
import type { Look, Subcarrier } from './sounding.js';

/** The sum of X[i, j] over marks[j] − marks[i] = n, for each lag n. */
export function lagSums({ data }: ComplexMatrix, marks: Marks, elements: number): ComplexVector {
  const sums = complexArray([elements]);
  for (let i = 0; i < marks.length; i++) {
    for (let j = i, at = 2 * i * (marks.length + 1); j < marks.length; j++, at += 2) {
      sums.data[2 * (marks[j] - marks[i])] += data[at];
      sums.data[2 * (marks[j] - marks[i]) + 1] += data[at + 1];
    }
  }
  return sums;
}

/** Takes the lag sums of share · (u vᴴ + v uᴴ) / 2 from `sums`, in place. */
export function subtractOuterProduct(
  { data: sums }: ComplexVector,
  { data: u }: ComplexVector,
  { data: v }: ComplexVector,
  marks: Marks,
  share: number,
): void {
  const half = share / 2;
  for (let i = 0; i < marks.length; i++) {
    const ur = half * u[2 * i], ui = half * u[2 * i + 1], vr = half * v[2 * i], vi = half * v[2 * i + 1]; // prettier-ignore
    for (let j = i; j < marks.length; j++) {
      const lag = 2 * (marks[j] - marks[i]);
      sums[lag] -= ur * v[2 * j] + ui * v[2 * j + 1] + vr * u[2 * j] + vi * u[2 * j + 1];
      sums[lag + 1] -= ui * v[2 * j] - ur * v[2 * j + 1] + vi * u[2 * j] - vr * u[2 * j + 1];
    }
  }
}

const covariances = new WeakMap<Look, ComplexMatrix>();

/** S, the mean of y yᴴ. The search and each fit of one estimate share it. */
export function sampleCovariance(look: Look): ComplexMatrix {
  const { snapshots } = look;
  const covariance = covariances.get(look) ?? gram(transpose(scale(snapshots, 1 / Math.sqrt(snapshots.shape[0]))));
  if (snapshots.shape[0] > 1) covariances.set(look, covariance); // with a ruler for each block there are too many
  return covariance;
}

/** The lag sums of y yᴴ, averaged over all blocks. */
export function sampleLagSums({ looks }: Subcarrier, elements: number): ComplexVector {
  const mean = complexArray([elements]);
  for (const look of looks) addScaled(mean, lagSums(sampleCovariance(look), look.marks, elements), 1 / looks.length);
  return mean;
}
