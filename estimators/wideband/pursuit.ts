/** COMP and DCOMP, the covariance matching pursuits of section V-C. They differ only in how many rulers there are. */
import type { GridTransform } from '../../core/antennas/grid-transform.js';
import { phaseSteps } from '../../core/antennas/plane-waves.js';
import { withScratch } from '../../core/scratch.js';
import { indexOfLargest } from '../../core/sequences.js';
import { placeResidualLags } from '../../core/antennas/sparse-array.js';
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
    const bins = subcarriers.map((subcarrier, bin) => ({
      spacing: subcarrier.spacing,
      grid: grids[bin].place(scratch),
      ...placeResidualLags(scratch, sparseCovariances(subcarrier), sampleLagSums(subcarrier, elements), paths - 1),
    }));
    const chosen: number[] = [];
    for (;;) {
      const sums = scratch.zeros(gridDeg.length);
      for (const { grid, residual } of bins) grid.addForms(sums, residual);
      const scores = scratch.view(sums, gridDeg.length);
      for (const index of chosen) scores[index] = -Infinity;
      const best = indexOfLargest(scores);
      if (chosen.push(best) === paths) return chosen;
      for (const { spacing, takeOut } of bins) takeOut(phaseSteps(spacing, [gridDeg[best]]));
    }
  });
}
