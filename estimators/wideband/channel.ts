/** The channel of the whole array on every subcarrier, from the same training as its covariance (section VI). */
import { z } from 'zod';
import { complexArray, type ComplexArray, type ComplexMatrix } from '../../core/arrays.js';
import { feedbackErrorPower, MAX_FEEDBACK_BITS, quantiseFeedback, type Feedback } from '../../core/signal/feedback.js';
import { phaseSteps, waveResponses } from '../../core/antennas/plane-waves.js';
import { badSetting } from '../../core/validation.js';
import { sumWaves } from '../../core/antennas/wave-sums.js';
import { defineEstimator } from '../estimator.js';
import { refineByDelays, type SubcarrierFits } from './delay-gain.js';
import { joinRows, lmmseGains } from './gains.js';
import { checkIdentifiable, identifyPaths } from './identify.js';
import { readPaths } from './known-paths.js';
import type { Paths } from './powers.js';
import { covarianceMethod, identificationSettings, soundingSettings } from './settings.js';
import { atMarks, readSounding, soundingInputs, type Sounding } from './sounding.js';

const channelSettings = soundingSettings.extend({
  method: z.enum(['dg', 'lmmse']).default('dg').describe('lmmse treats each subcarrier alone; dg ties them by delays'),
  identifyBy: covarianceMethod.describe('How the paths are found, unless they are inputs'),
  ...identificationSettings.shape,
  taps: z.int().min(1).default(8).describe('Length of the impulse response, for dg'),
  rollOff: z.number().min(0).max(1).default(0.8).describe('Of the raised-cosine pulse, for dg'),
  delayGrid: z.int().min(1).max(100_000).optional().describe('Delays that dg tries; by default 20 a tap'),
  dgFit: z.enum(['joint', 'paper']).default('joint').describe('How dg fits the gains; paper is eq 42'),
  feedbackBits: z
    .int()
    .min(0)
    .max(MAX_FEEDBACK_BITS)
    .default(0)
    .describe('Of each real and imaginary part; 0 is exact'),
  quantized: z.boolean().default(false).describe('The user has already quantised the samples to feedbackBits'),
  lastBlocks: z.int().min(1).optional().describe('Report only so many final blocks; all are used for learning'),
});

type ChannelSettings = z.output<typeof channelSettings>;

export const widebandChannel = defineEstimator({
  inputs: {
    ...soundingInputs,
    anglesDeg: { summary: 'the angle of each path, if known', axes: ['paths'], real: true, optional: true },
    powers: {
      summary: 'the power of each of those paths',
      axes: ['subcarriers', 'paths'],
      mayOmit: 'subcarriers',
      real: true,
      optional: true,
    },
  },
  settings: channelSettings,
  check(lengths, settings) {
    const { blocks, subcarriers } = lengths;
    if (blocks !== undefined && subcarriers !== undefined) requireFeasible(blocks, subcarriers, settings);
    checkIdentifiable(lengths, settings.identifyBy, settings);
  },
  estimate({ samples, marks, anglesDeg, powers }, settings, warn) {
    const { values, errorPower } = fedBack(samples, settings);
    const sounding = readSounding(values, marks, { ...settings, noisePower: settings.noisePower + errorPower });
    requireFeasible(sounding.blocks, sounding.subcarriers.length, settings);
    const paths =
      readPaths(anglesDeg, powers, sounding.subcarriers.length) ??
      identifyPaths(sounding, settings.identifyBy, settings, warn);
    const fits = fitSubcarriers(sounding, paths);
    const refined = settings.method === 'dg' ? refineByDelays(sounding, fits, settings) : undefined;
    const reported = (refined ?? fits).gains.map((gains) => lastRows(gains, settings.lastBlocks));
    return {
      method: settings.method,
      pathCount: paths.anglesDeg.length,
      anglesDeg: paths.anglesDeg,
      ...(refined && { delaysSamples: refined.delaysSamples }),
      effectiveNoisePower: sounding.noisePower,
      channel: sumWaves(fits.responses, reported),
    };
  },
});

function fedBack(samples: ComplexArray, { feedbackBits, quantized }: ChannelSettings): Feedback {
  if (feedbackBits === 0) {
    if (quantized) throw badSetting(['feedbackBits'], 'is 0, but quantized is true.', 'Give the bits that were used.');
    return { values: samples, errorPower: 0 };
  }
  if (quantized) return { values: samples, errorPower: feedbackErrorPower(samples, feedbackBits) };
  return quantiseFeedback(samples, feedbackBits);
}

function requireFeasible(blocks: number, subcarriers: number, settings: ChannelSettings): void {
  const { method, identifyBy, taps, lastBlocks = blocks } = settings;
  if (lastBlocks > blocks) {
    throw badSetting(['lastBlocks'], `is ${lastBlocks}, but "samples" has ${blocks} blocks.`, 'Lower it.');
  }
  if (method !== 'dg') return;
  if (identifyBy === 'ml') {
    const problem = 'is ml, which gives a power for every grid angle, but dg needs separate paths.';
    throw badSetting(['identifyBy'], problem, 'Identify them another way, or set method=lmmse.');
  }
  if (taps > subcarriers) {
    const problem = `is ${taps}, but dg cannot resolve more taps than the ${subcarriers} subcarriers.`;
    throw badSetting(['taps'], problem, 'Lower it, or set method=lmmse.');
  }
}

function fitSubcarriers({ subcarriers, elements, noisePower }: Sounding, paths: Paths): SubcarrierFits {
  const responses = subcarriers.map(({ spacing }) => waveResponses(elements, phaseSteps(spacing, paths.anglesDeg)));
  const powers = paths.powers.map((values) => values.map((power) => Math.max(power, 0)));
  const gains = subcarriers.map(({ rulerBlocks }, bin) =>
    joinRows(
      rulerBlocks.map(({ marks, snapshots }) =>
        lmmseGains(snapshots, atMarks(responses[bin], marks), powers[bin], noisePower),
      ),
    ),
  );
  return { responses, powers, gains };
}

function lastRows(matrix: ComplexMatrix, count = matrix.shape[0]): ComplexMatrix {
  const [rows, columns] = matrix.shape;
  return complexArray([count, columns], matrix.data.subarray(2 * (rows - count) * columns));
}
