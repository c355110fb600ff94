/** Whether a recording holds a source at all. Every test is of ratios, so the data's scale plays no part. */
import type { Observation } from './observation.js';
import type { Subspace } from './subspace.js';

export interface Beam {
  /** Its power over the mean of all beams. */
  readonly contrast: number;
  /** Where it lies, if that is not within the ranges searched. It continues "The strongest response lies". */
  readonly outOfRange?: string;
}

/** Roughly how often white noise may pass for a source. */
const FALSE_ALARM_RATE = 1e-3;
/**
 * Real receivers differ in noise power and leak into each other, however many snapshots are averaged. A source must
 * exceed that too, by these power ratios.
 */
const MIN_BEAM_CONTRAST = 1.3;
const MIN_EIGENVALUE_CONTRAST = 2;

/** The beam test works from one snapshot up. The eigenvalues serve where many sources light all beams alike. */
export function standsOut(beam: Beam, { covariance, snapshots }: Observation, subspace: Subspace): boolean {
  return beamStandsOut(beam, covariance.shape[0], snapshots) || eigenvalueStandsOut(subspace, snapshots);
}

/**
 * In white noise, one of M beams' share of the power over N snapshots is Beta(N, N (M − 1)). This is the Chernoff
 * bound on its tail, taken M times.
 */
function beamStandsOut({ contrast }: Beam, elements: number, snapshots: number): boolean {
  if (!(contrast > MIN_BEAM_CONTRAST)) return false;
  const othersContrast = Math.max(elements - contrast, 0) / (elements - 1);
  const logChance = snapshots * (Math.log(contrast) + (elements - 1) * Math.log(othersContrast));
  return logChance < Math.log(FALSE_ALARM_RATE / elements);
}

/** The eigenvalues of white noise spread between (1 ± √(size / snapshots))², by the Marchenko-Pastur law. */
function eigenvalueStandsOut({ eigenvalues, sources }: Subspace, snapshots: number): boolean {
  const root = Math.sqrt(eigenvalues.length / snapshots);
  if (root > 0.5) return false; // with so few snapshots, the lower edge is too ragged to judge by
  const noise = eigenvalues.subarray(sources);
  const noisePower = noise.reduce((sum, value) => sum + value) / noise.length;
  return eigenvalues[0] > MIN_EIGENVALUE_CONTRAST * ((1 + root) / (1 - root)) ** 2 * noisePower;
}
