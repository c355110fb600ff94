import { z } from 'zod';
import { oneOrMore } from '../../../core/validation.js';
import { readingSettings } from '../recordings/reading-settings.js';

const names = oneOrMore(z.string().min(1));

export const importSettings = z.strictObject({
  as: z
    .enum(['sweep', 'recording'])
    .optional()
    .describe('A sweep has a run for each row, and a recording one run. By default tables and Touchstone are sweeps'),
  columns: names.optional().describe("Names for a sweep's columns, such as [azimuthDeg, pattern, powerDbm]"),
  measured: names.optional().describe('The columns that were measured. The others were set'),
  axes: names
    .optional()
    .describe("Makes a sweep of the array `variable`: for each of its leading axes, the array of that axis's values"),
  captureSamples: z
    .int()
    .positive()
    .optional()
    .describe('Cuts bare IQ, SigMF or .npy into runs of so many samples; by default only what one capture cannot hold'),
  fileName: z.string().optional().describe("Takes parameters from each file's name and folders, as in V{volts}.s2p"),
  settings: z
    .record(z.string(), z.json())
    .default({})
    .describe('What estimators should know of a recording, such as settings.spacing=0.5'),
  truth: z
    .looseObject({ anglesDeg: oneOrMore(z.number()).optional() })
    .optional()
    .describe('Surveyed values to score estimates against, such as truth.anglesDeg=[12.5]'),
  ...readingSettings.shape,
});

export type ImportSettings = z.output<typeof importSettings>;
