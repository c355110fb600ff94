/** COMP and DCOMP, the covariance matching pursuits of section V-C. They differ only in how many rulers there are. */
import type { GridTransform } from '../../core/antennas/grid-transform.js';
import { phaseSteps } from '../../core/antennas/plane-waves.js';
import { indexOfLargest } from '../../core/sequences.js';
import { withResiduals } from '../../core/antennas/sparse-array.js';
import { sampleLagSums, sparseCovariances } from './lag-sums.js';
import type { Sounding } from './sounding.js';

/** Again and again, the unused grid index that maximises Σ ψᴴ (S − P S P) ψ, with P the projector on those before. */
export function pursue(
  { subcarriers, elements }: Sounding,
  paths: number,
  gridDeg: readonly number[],
  grids: readonly GridTransform[],
): number[] {
  const bands = subcarriers.map((subcarrier, bin) => ({
    grid: grids[bin],
    views: sparseCovariances(subcarrier),
    sums: sampleLagSums(subcarrier, elements),
  }));
  return withResiduals(bands, paths - 1, (residuals) => {
    const chosen: number[] = [];
    for (;;) {
      const scores = residuals.forms();
      for (const index of chosen) scores[index] = -Infinity;
      const best = indexOfLargest(scores);
      if (chosen.push(best) === paths) return chosen;
      residuals.takeOut(subcarriers.map(({ spacing }) => phaseSteps(spacing, [gridDeg[best]])));
    }
  });
}
