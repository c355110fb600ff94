/**
 * One path's Cramér-Rao bound, with the Fisher information of eq. (71) averaged over random phases of the surface.
 * Its four frequencies then have independent errors, each that of a tone: 1 / (8π² · SNR · variance of its axis).
 */
import { z } from 'zod';
import { dbToPower, powerToDb } from '../../core/portable-math.js';
import { definePrediction } from '../estimator.js';
import { risDeviations, type Gradient } from './bound.js';
import { modelSettings } from './settings.js';
import { leastGap } from './symbol-times.js';

const decibels = z.number().min(-300).max(300).default(0);
const angle = z.number().gt(-90).lt(90).default(0);
const TWO_SYMBOLS = 'Telling delay from Doppler takes at least 2 symbols.';

const settings = z.strictObject({
  snrDb: decibels.describe('Inverse of the noise power of one sample at one antenna'),
  gainDb: decibels.describe('Power of the path'),
  rows: z.int().min(1).default(32).describe('Rows of the surface'),
  columns: z.int().min(1).default(32).describe('Columns of the surface'),
  antennas: z.int().min(1).default(6).describe('Receive antennas'),
  symbols: z
    .int()
    .refine((count) => count >= 2, TWO_SYMBOLS)
    .default(4)
    .describe('Symbols, back to back'),
  symbolStartsSamples: z
    .array(z.number())
    .refine((starts) => starts.length >= 2, TWO_SYMBOLS)
    .refine((starts) => leastGap(starts) > 0, 'The times must ascend.')
    .optional()
    .describe('Start of each symbol, in place of symbols'),
  windowSamples: z.int().min(2).default(600).describe('Samples used of each symbol'),
  efficiency: z.number().positive().default(0.5).describe('Power that a unit path brings to one antenna'),
  azimuthDeg: angle.describe('Azimuth of the path at the surface'),
  elevationDeg: angle.describe('Elevation of the path at the surface'),
  ...modelSettings.pick({ spacing: true, zcLength: true, cyclicPrefixSamples: true, sampleRateHz: true }).shape,
});

/** Of 0, 1, … count − 1. */
function indexVariance(count: number): number {
  return (count ** 2 - 1) / 12;
}

function timingOf(given: z.output<typeof settings>): { symbols: number; gap: number; variance: number } {
  const { symbols, symbolStartsSamples: starts } = given;
  if (!starts) {
    const gap = given.zcLength + given.cyclicPrefixSamples;
    return { symbols, gap, variance: gap ** 2 * indexVariance(symbols) };
  }
  const mean = starts.reduce((sum, start) => sum + (start - starts[0]), 0) / starts.length;
  const variance = starts.reduce((sum, start) => sum + (start - starts[0] - mean) ** 2, 0) / starts.length;
  return { symbols: starts.length, gap: leastGap(starts), variance };
}

export const risCrb = definePrediction({
  settings,
  predict(given, warn) {
    const { rows, columns, antennas, windowSamples } = given;
    const { symbols, gap, variance } = timingOf(given);
    const snr = dbToPower(given.snrDb + given.gainDb) * given.efficiency * antennas * symbols * windowSamples;
    const spread = {
      tone: indexVariance(windowSamples),
      doppler: variance,
      u: indexVariance(columns),
      v: indexVariance(rows),
    };
    const free = (['tone', 'doppler', 'u', 'v'] as const).filter((parameter) => spread[parameter] > 0);
    if (rows === 1) warn('NOT_IDENTIFIABLE', 'A surface of one row shows no elevation; the azimuth takes it as known.');
    if (columns === 1) warn('NOT_IDENTIFIABLE', 'A surface of one column shows no azimuth.');
    const deviationOf = (gradient: Gradient): number =>
      Math.sqrt(
        free.reduce((sum, name) => sum + (gradient[name] ?? 0) ** 2 / (8 * Math.PI ** 2 * snr * spread[name]), 0),
      );
    return {
      std: risDeviations(deviationOf, given, free, given),
      integratedSnrDb: powerToDb(snr),
      maxDopplerHz: given.sampleRateHz / (2 * gap),
    };
  },
});
