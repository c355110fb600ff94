import { z } from 'zod';
import { tabulate, type ComplexMatrix } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { singularValues } from '../../core/linalg/hermitian-eigen.js';
import { identity } from '../../core/linalg/matrix.js';
import { phasor, sinTurns } from '../../core/portable-math.js';
import { qr } from '../../core/linalg/qr.js';
import type { Marks } from '../../core/antennas/rulers.js';
import { evenlySpaced } from '../../core/sequences.js';
import { solveTriangular } from '../../core/linalg/triangular.js';
import { defineEstimator } from '../estimator.js';
import { gridSetting, rangeSetting, rankToleranceSetting, spacingSetting } from './settings.js';

/** The bound of Fig. 2, for the training that was sent. */
export const trainingRank = defineEstimator({
  inputs: { marks: { summary: 'the element that sent each symbol', axes: ['symbols'], real: true } },
  settings: z.strictObject({
    grid: gridSetting.unwrap().describe('Angles in the dictionary'),
    rangeDeg: rangeSetting,
    spacing: spacingSetting,
    rankTolerance: rankToleranceSetting,
  }),
  estimate: ({ marks }, { grid, rangeDeg, spacing, rankTolerance }) => ({
    kruskalBound: kruskalBound(Array.from(marks.data), spacing, evenlySpaced(...rangeDeg, grid), rankTolerance),
  }),
});

/**
 * The most neighbouring grid angles whose responses at the marks are always independent, to within a tolerance on
 * σmin / σmax. It bounds the Kruskal rank of eq 36 from above.
 */
export function kruskalBound(marks: Marks, spacing: number, gridDeg: readonly number[], tolerance: number): number {
  const turns = gridDeg.map((angleDeg) => spacing * sinTurns(angleDeg / 360));
  const independent = (start: number, width: number): boolean =>
    isWellConditioned(
      tabulate([marks.length, width], (at) => phasor(marks[Math.floor(at / width)] * turns[start + (at % width)])),
      tolerance,
    );
  // Part of an independent window is independent, so the bound starts wide enough and only ever has to narrow.
  const most = Math.min(marks.length, gridDeg.length);
  let bound = 1;
  while (bound < most && independent(0, bound)) bound = Math.min(2 * bound, most);
  for (let start = 0; start + bound <= gridDeg.length; start++) {
    while (bound > 1 && !independent(start, bound)) bound--;
  }
  return bound;
}

/** σmin comes from the inverse's σmax, as `singularValues` cannot resolve small ones. */
function isWellConditioned(matrix: ComplexMatrix, tolerance: number): boolean {
  const { r } = qr(matrix);
  const inverse = solveTriangular('upper', r, identity(r.shape[0]));
  return Number.isFinite(energy(inverse)) && tolerance * singularValues(r)[0] * singularValues(inverse)[0] < 1;
}
