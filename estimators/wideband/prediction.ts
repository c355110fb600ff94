import { z } from 'zod';
import { missingLags } from '../../core/antennas/rulers.js';
import { evenlySpaced } from '../../core/sequences.js';
import { definePrediction } from '../estimator.js';
import { kruskalBound } from './kruskal.js';
import { designRuler, rulerSettings, twoChainTraining } from './ruler-design.js';
import { gridSetting, rangeSetting, rankToleranceSetting, spacingSetting } from './settings.js';

export const rulerPrediction = definePrediction({
  settings: rulerSettings.extend({
    hybrid: z.boolean().default(false).describe('Also give the training for two RF chains'),
    grid: gridSetting.describe('Also give kruskalBound, for a grid of so many angles'),
    rangeDeg: rangeSetting,
    spacing: spacingSetting,
    rankTolerance: rankToleranceSetting,
  }),
  predict({ hybrid, grid, rangeDeg, spacing, rankTolerance, ...design }, warn) {
    const { elements, marks, ...construction } = designRuler(design, warn);
    const missing = missingLags(marks, elements);
    return {
      elements,
      marks,
      count: marks.length,
      complete: missing.length === 0,
      missingLags: missing,
      lowerBound: Math.ceil((1 + Math.sqrt(8 * elements - 7)) / 2), // the least T with T (T − 1) / 2 ≥ M − 1
      ...construction,
      ...(grid !== undefined && {
        kruskalBound: kruskalBound(marks, spacing, evenlySpaced(...rangeDeg, grid), rankTolerance),
      }),
      ...(hybrid && twoChainTraining(marks, elements)),
    };
  },
});
