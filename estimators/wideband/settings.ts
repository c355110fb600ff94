import { z } from 'zod';
import { angleSpanSetting, MAX_ELEMENTS } from '../../core/antennas/geometry.js';
import { badSetting } from '../../core/validation.js';

export const elementsSetting = z.int().min(2).max(MAX_ELEMENTS);
export const gridSetting = z
  .int()
  .min(1)
  .max(4 * MAX_ELEMENTS)
  .optional();
export const spacingSetting = z
  .number()
  .positive()
  .default(0.5)
  .describe('Between elements, in wavelengths at the carrier');
export const rangeSetting = angleSpanSetting
  .default([-30, 30])
  .describe('The span of the grid, in degrees from broadside');

export const rankToleranceSetting = z
  .number()
  .positive()
  .lt(1)
  .default(1e-4)
  .describe('The least σmin / σmax that counts as full rank');

export const soundingSettings = z.strictObject({
  elements: elementsSetting.describe('Of the whole line array'),
  noisePower: z.number().positive().describe('σ² of one sample, in the units of the samples'),
  spacing: spacingSetting,
  bandwidthHz: z.number().min(0).default(0).describe('Of all subcarriers together; 0 ignores beam squint'),
  carrierHz: z.number().positive().optional().describe('Needed with a bandwidth'),
});

export const covarianceMethod = z.enum(['music', 'ss', 'comp', 'dcomp', 'ml']).default('music');

export const gainFitSetting = z.enum(['nnls', 'ls', 'direct']);
export const symmetrySetting = z.boolean().describe("Average each subcarrier's powers with its mirror's");

export const identificationSettings = z.strictObject({
  grid: gridSetting.describe('Angles searched; by default twice the elements'),
  rangeDeg: rangeSetting,
  paths: z
    .union([z.int().min(1), z.literal('auto')])
    .default('auto')
    .describe('How many paths to find; auto counts eigenvalues above the noise; ml ignores it'),
  select: z
    .enum(['both', 'largest', 'peaks'])
    .default('both')
    .describe('How music and ss pick angles from their scores; the paper takes the largest'),
  gainFit: gainFitSetting.default('nnls').describe('How powers are fitted; the paper has ls, and direct for comp'),
  symmetry: symmetrySetting.default(true),
  iterations: z.int().min(0).default(50).describe('Steps of ml'),
});

export type SoundingSettings = z.output<typeof soundingSettings>;
export type IdentificationSettings = z.output<typeof identificationSettings>;
export type CovarianceMethod = z.output<typeof covarianceMethod>;

export function refuseNoisePower(noisePower: number): never {
  const problem = `is ${noisePower}, which is lost in the rounding error of the signal's power.`;
  throw badSetting(['noisePower'], problem, 'Give it in the units of the samples, and at least 1e-12 of their power.');
}
