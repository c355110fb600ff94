import { complexArray, type ComplexMatrix } from '../../core/arrays.js';

/**
 * Forward-backward spatial smoothing, which restores the rank that coherent paths take from a covariance.
 * Xu et al., "Efficient Channel Estimation for Millimeter Wave and Terahertz Systems…", eqs. (34) to (36).
 *
 * @returns subarray × subarray; without a subarray, the covariance as it is
 */
export function smooth(covariance: ComplexMatrix, subarray: number | undefined): ComplexMatrix {
  if (subarray === undefined) return covariance;
  const [elements] = covariance.shape;
  const subarrays = elements - subarray + 1;
  const forward = sumOfBlocks(covariance, subarray);
  const both = complexArray([subarray, subarray]);
  for (let at = 0, mirror = forward.length - 2; mirror >= 0; at += 2, mirror -= 2) {
    both.data[at] = (forward[at] + forward[mirror]) / (2 * subarrays);
    both.data[at + 1] = (forward[at + 1] - forward[mirror + 1]) / (2 * subarrays);
  }
  return both;
}

/** Of all diagonal blocks. Each value is the one before it on its diagonal, with one term gained and one lost. */
function sumOfBlocks({ shape: [elements], data }: ComplexMatrix, size: number): Float64Array {
  const diagonalStep = 2 * (elements + 1);
  const span = (elements - size) * diagonalStep;
  const sums = new Float64Array(2 * size * size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < 2 * size; k++) {
      const to = 2 * i * size + k;
      const first = 2 * i * elements + k;
      if (i > 0 && k > 1) sums[to] = sums[to - 2 * (size + 1)] + (data[first + span] - data[first - diagonalStep]);
      else for (let from = first; from <= first + span; from += diagonalStep) sums[to] += data[from];
    }
  }
  return sums;
}
