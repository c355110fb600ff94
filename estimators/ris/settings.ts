import { z } from 'zod';
import type { InputSpecs } from '../inputs.js';

const MAX_PATHS = 64;
const wavelengths = z.number().positive();
const pathCount = (least: number) => z.union([z.int().min(least).max(MAX_PATHS), z.literal('auto')]);

export const recordingInputs = {
  samples: {
    summary: 'the central samples of each symbol, not dechirped',
    axes: ['symbols', 'antennas', 'samples'],
    iq: true,
  },
  risStates: {
    summary: 'the reflection coefficients during each symbol, all 0 where the surface is off',
    axes: ['symbols', 'rows', 'columns'],
  },
  stateTable: {
    summary: 'the reflection coefficient of each code, to choose among in place of ideal phases',
    axes: ['states'],
    optional: true,
  },
} as const satisfies InputSpecs;

/** What the users send. */
export const pilotSettings = z.strictObject({
  zcLength: z
    .int()
    .min(2)
    .max(2 ** 20)
    .refine((length) => length % 2 === 0, 'It must be even, or the sequence is not a periodic chirp.')
    .default(1024)
    .describe('Length of the Zadoff-Chu sequence, even'),
  cyclicPrefixSamples: z.int().min(0).default(64).describe('Length of the cyclic prefix'),
  rollOff: z.number().min(0).max(1).default(0.3).describe('Roll-off of the raised-cosine pulse'),
  sampleRateHz: z.number().positive().default(50e6).describe('Sample rate'),
  userShiftsSamples: z
    .array(z.number().min(0))
    .min(1)
    .refine((shifts) => new Set(shifts).size === shifts.length, 'Each user needs a shift of its own.')
    .default([0])
    .describe("Cyclic delay of each user's sequence"),
  maxDelaySamples: z
    .number()
    .min(0)
    .optional()
    .describe('Longest delay searched; by default the prefix, or what the window allows if that is less'),
});

/** All that turns paths into samples. */
export const modelSettings = pilotSettings.extend({
  spacing: z
    .union([wavelengths, z.tuple([wavelengths, wavelengths])])
    .default(0.5)
    .describe("The surface's spacing in wavelengths: one value, or [along a row, between rows]"),
  bsSpacing: wavelengths.default(0.5).describe("The receive antennas' spacing in wavelengths"),
  maxDopplerHz: z
    .number()
    .min(0)
    .optional()
    .describe('Largest Doppler shift searched; by default half the symbol rate. 0 pins it, for a still room'),
});

export const reportSettings = z.strictObject({
  user: z.int().min(0).default(0).describe('Whose channel and configuration to report'),
  subcarriers: z.array(z.int()).min(1).default([0]).describe('Signed subcarriers at which to report the channel'),
  phaseBits: z.int().min(1).max(10).default(2).describe('Resolution of the configuration, unless stateTable is given'),
  steerWithDirect: z.boolean().default(false).describe('Count the direct link in the configuration and its gain'),
});

export const zcSageSettings = modelSettings.extend({
  paths: pathCount(1).default('auto').describe('Paths through the surface, over all users, or auto'),
  directPaths: pathCount(0).default(0).describe('Paths that miss the surface, over all users, or auto'),
  separateDirect: z
    .enum(['ris-off', 'patterns'])
    .default('ris-off')
    .describe('Find direct paths on symbols with the surface off, or as the part that ignores its patterns'),
  maxPaths: z.int().min(1).max(MAX_PATHS).default(10).describe('Most paths of each kind that auto finds'),
  orderRule: z.enum(['mdl', 'aic']).default('mdl').describe("How auto counts paths; aic is the paper's"),
  dynamicRangeDb: z
    .number()
    .positive()
    .optional()
    .describe('auto counts no path by the surface that is this far below the strongest'),
  refine: z.enum(['joint', 'sage']).default('joint').describe('All paths at once, or one at a time as in the paper'),
  angleOversampling: z.int().min(1).max(8).default(2).describe("Directions searched to a beamwidth; 1 is the paper's"),
  projectSamples: z.number().default(0).describe('Time of the channel and configuration, from the first symbol'),
  ...reportSettings.shape,
});

export type PilotSettings = z.output<typeof pilotSettings>;
export type ModelSettings = z.output<typeof modelSettings>;
export type ReportSettings = z.output<typeof reportSettings>;
export type ZcSageSettings = z.output<typeof zcSageSettings>;

/** [along a row, between rows] */
export function spacingsOf({ spacing }: Pick<ModelSettings, 'spacing'>): readonly [number, number] {
  return typeof spacing === 'number' ? [spacing, spacing] : spacing;
}
