import { climbLikelihood } from '../../core/antennas/grid-likelihood.js';
import type { GridTransform } from '../../core/antennas/grid-transform.js';
import { trace } from '../../core/linalg/matrix.js';
import { sampleCovariance } from './lag-sums.js';
import { refuseNoisePower, type IdentificationSettings } from './settings.js';
import { mirrorOf, type Sounding } from './sounding.js';

/** Maximum-likelihood powers on the whole grid (eq 18). The paper solves it by LIKES, and this by a fixed point. */
export function likeliestPowers(
  { subcarriers, symbols, noisePower }: Sounding,
  grids: readonly GridTransform[],
  { iterations, symmetry }: IdentificationSettings,
): Float64Array[] {
  const [{ marks }] = subcarriers[0].rulerBlocks;
  const [{ angles }] = grids;
  const powers: Float64Array[] = [];
  for (let bin = 0; bin < subcarriers.length; bin++) {
    const mirror = symmetry ? mirrorOf(bin, subcarriers.length) : bin;
    if (mirror < bin) {
      powers.push(powers[mirror]);
      continue;
    }
    const views = [...new Set([bin, mirror])].map((i) => ({
      grid: grids[i],
      covariance: sampleCovariance(subcarriers[i].rulerBlocks[0]),
    }));
    const heard = views.reduce((sum, { covariance }) => sum + trace(covariance), 0) / views.length;
    const start = new Float64Array(angles).fill(heard / (symbols * angles));
    powers.push(climbLikelihood(views, marks, noisePower, start, iterations) ?? refuseNoisePower(noisePower));
  }
  return powers;
}
