/** COMP and DCOMP, the covariance matching pursuits of section V-C. They differ only in how many rulers there are. */
import type { GridTransform } from '../../core/grid-transform.js';
import { phaseSteps, waveResponses } from '../../core/plane-waves.js';
import { withScratch } from '../../core/scratch.js';
import { indexOfLargest, meanOfLists } from '../../core/sequences.js';
import { placeResidualLags } from '../../core/sparse-array.js';
import { sampleLagSums, sparseCovariances } from './lag-sums.js';
import type { Sounding } from './sounding.js';

/** Again and again, the unused grid index that maximises Σ ψᴴ (S − P S P) ψ, with P the projector on those before. */
export function pursue(
  { subcarriers, elements }: Sounding,
  paths: number,
  gridDeg: readonly number[],
  grids: readonly GridTransform[],
): number[] {
  return withScratch((scratch) => {
    let residuals = subcarriers.map((subcarrier) => sampleLagSums(subcarrier, elements));
    const takeOut = subcarriers.map((subcarrier, bin) =>
      placeResidualLags(scratch, sparseCovariances(subcarrier), residuals[bin], paths - 1),
    );
    const chosen: number[] = [];
    for (;;) {
      const scores = meanOfLists(residuals.map((sums, bin) => grids[bin].forms(sums)));
      for (const index of chosen) scores[index] = -Infinity;
      const best = indexOfLargest(scores);
      if (chosen.push(best) === paths) return chosen;
      residuals = subcarriers.map(({ spacing }, bin) =>
        takeOut[bin](waveResponses(elements, phaseSteps(spacing, [gridDeg[best]]))),
      );
    }
  });
}
