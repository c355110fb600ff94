import { z } from 'zod';
import { angleSetting, angleSpanSetting, azimuthSetting, geometrySchema } from '../../core/antennas/geometry.js';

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

const span = (end: z.ZodNumber, name = 'angle'): z.ZodTuple<[z.ZodNumber, z.ZodNumber], null> =>
  z.tuple([end, end]).refine(([low, high]) => low <= high, `Give the lower ${name} first.`);

/** Those of a line, widened to any array. */
export const directionSettings = angleSettings.extend({
  spacing: angleSettings.shape.spacing.describe('Of a line without geometry: between elements, in wavelengths'),
  rangeDeg: span(azimuthSetting)
    .refine(([low, high]) => high - low <= 360, 'It may span one turn at most.')
    .optional()
    .describe('The azimuths searched; by default [-90, 90], or all that the geometry or manifold has'),
  stepDeg: z
    .number()
    .positive()
    .optional()
    .describe('Step of the scan; by default 0.1 for one angle and 1 for two, or less for narrow beams'),
  subarray: z
    .union([angleSettings.shape.subarray.unwrap(), z.tuple([z.int().min(1), z.int().min(1)])])
    .optional()
    .describe(
      'Elements, or [rows, columns], in each subarray of forward-backward smoothing, which coherent paths need',
    ),
  geometry: geometrySchema.optional().describe('The array, as in a rig: line, planar, circle or free'),
  carrierHz: z.number().positive().optional().describe('Needed with lengths in metres'),
  elevationRangeDeg: span(angleSetting).optional().describe('The elevations searched. Equal ends fix an angle'),
  distanceRangeM: span(z.number().positive(), 'distance')
    .optional()
    .describe('Also finds the range of sources in the near field, within this span'),
});

export type DirectionSettings = z.output<typeof directionSettings> & { readonly loading?: number };

/** What decides which angles a line array can tell apart, and which of them are wanted. */
export interface FieldOfView {
  readonly spacing: number;
  readonly rangeDeg: readonly [number, number];
}
