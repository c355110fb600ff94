import { z } from 'zod';
import { formatSettings } from '../../../formats/format-settings.js';
import { sampleSettings } from '../../../formats/table/samples.js';

/** How to find an estimator's inputs in a file that was not made for it. */
export const arrangingSettings = z.object({
  variable: z
    .union([z.string(), z.int().transform(String)]) // YAML reads a name such as 7 as a number
    .optional()
    .describe("The main input's name in the file, or a glob such as frame_*, whose matches are joined"),
  join: z
    .enum(['snapshots', 'elements'])
    .optional()
    .describe('elements where each array is one antenna; by default several arrays join along the snapshots'),
  elementAxis: z
    .int()
    .nonnegative()
    .optional()
    .describe(
      'The axis that holds the elements or beams; all others become snapshots. 0 where the input has them first',
    ),
  conjugate: z
    .boolean()
    .default(false)
    .describe('true where element m answers exp(−j 2π spacing m sin θ). Conjugates every complex input'),
});

/** Every estimator takes these when it reads a file. */
export const readingSettings = arrangingSettings.extend({ ...formatSettings.shape, ...sampleSettings.shape });

export type ArrangingSettings = z.output<typeof arrangingSettings>;
