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
  const forward = new Float64Array(2 * subarray * subarray);
  for (let i = 0; i < subarray; i++) {
    const to = 2 * i * subarray;
    for (let g = 0; g < subarrays; g++) {
      const from = 2 * ((g + i) * elements + g);
      for (let k = 0; k < 2 * subarray; k++) forward[to + k] += covariance.data[from + k];
    }
  }
  const both = complexArray([subarray, subarray]);
  for (let at = 0, mirror = forward.length - 2; mirror >= 0; at += 2, mirror -= 2) {
    both.data[at] = (forward[at] + forward[mirror]) / (2 * subarrays);
    both.data[at + 1] = (forward[at + 1] - forward[mirror + 1]) / (2 * subarrays);
  }
  return both;
}
