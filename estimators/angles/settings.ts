import { z } from 'zod';
import { angleSpanSetting } from '../../core/antennas/geometry.js';

export const angleSettings = z.strictObject({
  sources: z
    .union([z.int().min(1), z.literal('auto')])
    .default('auto')
    .describe('How many sources there are, those outside rangeDeg included; auto counts them by MDL'),
  spacing: z.number().positive().max(1000).default(0.5).describe('Distance between elements, in wavelengths'),
  rangeDeg: angleSpanSetting.default([-90, 90]).describe('The span searched, in degrees from broadside'),
  stepDeg: z.number().positive().default(0.1).describe('Step of the scan; peaks are refined between its points'),
  subarray: z
    .int()
    .min(2)
    .optional()
    .describe('Elements in each subarray of forward-backward smoothing, which coherent paths need'),
});

export const loadingSetting = z
  .number()
  .min(0)
  .default(0)
  .describe("Capon's diagonal loading, as a share of the mean element power");

export type AngleSettings = z.output<typeof angleSettings> & { readonly loading?: number };

/** What decides which angles an array can tell apart, and which of them are wanted. */
export type FieldOfView = Pick<AngleSettings, 'spacing' | 'rangeDeg'>;
