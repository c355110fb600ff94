import { z } from 'zod';
import { pilotSettings } from '../../../estimators/ris/settings.js';
import { levelSetting, steerBySetting } from '../settings.js';

const MAX_STATES = 65_536;
const stateCount = z.int().min(0).max(MAX_STATES);

export const trainingSettings = z.strictObject({
  symbols: z
    .int()
    .min(2)
    .max(MAX_STATES)
    .optional()
    .describe("Random patterns, complements not counted; by default what the rig's rank needs for expectedPaths"),
  expectedPaths: z.int().min(1).max(64).default(4).describe('Paths of each user that the default symbols plans for'),
  patterns: z
    .enum(['random', 'hadamard'])
    .default('random')
    .describe('hadamard records a pattern for every element, as cascaded-ls needs'),
  directLink: z
    .enum(['auto', 'ris-off', 'complements', 'none'])
    .default('auto')
    .describe('How to tell it from the surface; auto is ris-off where the surface can absorb, and else complements'),
  offSymbols: stateCount.min(2).default(4).describe('Symbols with the surface absorbing, for ris-off'),
  heldOutPatterns: stateCount
    .default(8)
    .describe('Random patterns that no estimator sees, for scoring without ground truth'),
  scoreAfterSymbols: z
    .array(z.int().min(1))
    .refine((times) => new Set(times).size === times.length, 'Give each time once.')
    .default([])
    .describe('Later times at which the twin also scores the channel, from the first symbol with the surface on'),
  risToBs: z
    .string()
    .optional()
    .describe("A file with the array risToBs [antennas, rows, columns]; by default it comes from the rig's poses"),
  efficiency: z
    .number()
    .positive()
    .default(1)
    .describe('The power at one antenna to which a surveyed risToBs is scaled; only the reported gains depend on it'),
  ...pilotSettings.pick({ zcLength: true, cyclicPrefixSamples: true, rollOff: true, maxDelaySamples: true }).shape,
  windowSamples: z.int().min(8).optional().describe('Central samples used of each symbol; by default 600 in 1024'),
  userShiftsSamples: z
    .array(z.int().min(0))
    .optional()
    .describe("Cyclic delay of each transmitter's sequence; by default they share the window's range evenly"),
  user: z.int().min(0).default(0).describe("Whose channel is reported, scored and steered, in the rig's order"),
  levelDb: levelSetting,
  discardSamples: z
    .int()
    .min(0)
    .max(2 ** 20)
    .default(0)
    .describe('Samples at the start of each capture that are never used, for transients that outlast settleS'),
  tracking: z
    .boolean()
    .optional()
    .describe('Find the symbols and follow the carrier on a reference state; by default unless synchronized'),
  trackingSymbols: z.int().min(2).max(256).default(4).describe('Symbols averaged in each capture while tracking'),
  referenceEvery: z.int().min(1).default(2).describe('Patterns between two captures of the reference state'),
});

export const steerSettings = trainingSettings.extend({
  heldOutPatterns: stateCount
    .min(1)
    .default(16)
    .describe('Random patterns that no estimator sees; gainDb is over them'),
  steerBy: steerBySetting
    .prefault('zc-sage')
    .describe('The estimator whose configuration is applied and measured; each of several gets its turn'),
});

export type TrainingSettings = z.output<typeof trainingSettings>;
