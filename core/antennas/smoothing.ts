import { complexArray, type ComplexMatrix } from '../arrays.js';
import { withScratch } from '../scratch.js';

/**
 * Forward-backward spatial smoothing, which restores the rank that coherent paths take from a covariance.
 * Xu et al., "Efficient Channel Estimation for Millimeter Wave and Terahertz Systems…", eqs. (34) to (36).
 *
 * @returns subarray × subarray; without a subarray, the covariance as it is
 */
export function smooth(covariance: ComplexMatrix, subarray: number | undefined): ComplexMatrix {
  if (subarray === undefined) return covariance;
  return withScratch((scratch, kernels) => {
    const smoothed = scratch.reserve(2 * subarray * subarray);
    kernels.smoothBothWays(smoothed, subarray, scratch.put(covariance.data), covariance.shape[0]);
    return complexArray([subarray, subarray], scratch.take(smoothed, 2 * subarray * subarray));
  });
}
