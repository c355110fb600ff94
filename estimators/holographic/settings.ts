import { z } from 'zod';
import { angleSetting } from '../../core/antennas/geometry.js';
import { LEARNING_RULES } from './learning.js';

export const holographicSettings = z.strictObject({
  method: z.enum(['ls', 'mmse', 'los', 'iso', 'dft']).default('dft').describe('The estimator'),
  noisePower: z
    .number()
    .positive()
    .optional()
    .describe('σ², in the units of the samples; every method but ls needs it'),
  spacing: z.number().positive().default(0.5).describe('Between elements, in wavelengths; for iso and los'),
  channelPower: z.number().positive().default(1).describe('Mean power of the channel at an element; for iso and los'),
  angleDeg: angleSetting.optional().describe('Direction of the plane wave; los needs it'),
  learn: z
    .enum(LEARNING_RULES)
    .optional()
    .describe('How to learn from past blocks; by default tapered for mmse on a line, else sample'),
  shrinkage: z.number().min(0).max(1).default(0.5).describe('Share of the off-diagonal that learn=shrinkage keeps'),
  clip: z.boolean().default(true).describe('Set negative learnt powers to 0; the paper does not'),
  solver: z.enum(['direct', 'cg']).default('direct').describe('For mmse; cg is conjugate gradients, and needs lags'),
  tolerance: z.number().positive().default(1e-8).describe('Relative residual at which cg stops'),
  maxIterations: z.int().positive().default(500).describe('Most steps that cg takes on a block'),
  rows: z.int().positive().default(1).describe('Above 1 the array is planar, with its elements row by row'),
});

export type HolographicSettings = z.output<typeof holographicSettings>;
