/** Eigenvalues below this share of the largest are rounding error. */
export const EIGENVALUE_FLOOR = 1e-12;

/**
 * The number of sources by minimum description length. Wax and Kailath, "Detection of Signals by Information
 * Theoretic Criteria" (1985). Assumes white noise. With fewer samples than eigenvalues the two swap roles, since only
 * that many eigenvalues are not zero.
 *
 * @param eigenvalues descending
 * @param samples how many vectors the covariance averages
 */
export function countSources(eigenvalues: Float64Array, samples: number): number {
  const size = Math.min(eigenvalues.length, samples);
  const count = Math.max(eigenvalues.length, samples);
  let [best, shortest, sum, logSum] = [0, Infinity, 0, 0];
  for (let sources = size - 1; sources >= 0; sources--) {
    const value = Math.max(eigenvalues[sources] / eigenvalues[0], EIGENVALUE_FLOOR);
    sum += value;
    logSum += Math.log(value);
    const rest = size - sources;
    const misfit = count * (rest * Math.log(sum / rest) - logSum);
    const length = misfit + (sources * (2 * size - sources) * Math.log(count)) / 2;
    if (length <= shortest) [best, shortest] = [sources, length];
  }
  return best;
}
