/**
 * The Zadoff-Chu pilot. Near its centre the shaped sequence is a chirp, so removing the chirp turns a delay τ into a
 * tone of −τ / Z cycles a sample: eqs. (23) to (30).
 */
import { complexArray, reshape, tabulate } from '../../core/arrays.js';
import type { ComplexCube, ComplexMatrix, ComplexVector } from '../../core/arrays.js';
import { weighColumns } from '../../core/linalg/columns.js';
import type { Complex } from '../../core/complex.js';
import type { KeyPath } from '../../core/errors.js';
import { RecentValues } from '../../core/memo.js';
import { phasor } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import { badInput } from '../inputs.js';
import type { PilotSettings, ReportSettings } from './settings.js';

const MIN_WINDOW_SAMPLES = 8;

/** A path this much earlier than its user's shift is still that user's. */
const EARLY_SAMPLES = 1;

/** The chirp is no truer to the shaped pulse than this share of the energy, so nothing weaker is taken for a path. */
export const MODEL_ERROR = 1e-8;

/** The time of a window's first sample. Time 0 is its centre. */
export function windowStart(windowSamples: number): number {
  return -Math.floor(windowSamples / 2);
}

/** exp(j 2π · turns · n) for n = first … first + length − 1. */
export function phaseRamp(length: number, turns: number, first = 0): ComplexVector {
  const ramp = complexArray([length]);
  const step = phasor(turns);
  let { re, im } = phasor(turns * first);
  for (let i = 0; i < 2 * length; i += 2) {
    ramp.data[i] = re;
    ramp.data[i + 1] = im;
    im = re * step.im + im * step.re;
    re = re * step.re - ramp.data[i + 1] * step.im;
  }
  return ramp;
}

const recentChirps = new RecentValues<string, ComplexVector>(4);

/** What a window is multiplied by, to remove its chirp. */
export function dechirping(windowSamples: number, zcLength: number): ComplexVector {
  return recentChirps.get([windowSamples, zcLength].join(), () =>
    tabulate([windowSamples], (i) => phasor(-((i + windowStart(windowSamples)) ** 2) / (2 * zcLength))),
  );
}

/** One row a channel: one antenna during one symbol. */
export function channelsOf(samples: ComplexCube): ComplexMatrix {
  if (samples.data.every((value) => value * value === 0)) {
    throw badInput('samples', 'is all zero.', 'Check the receiver and the recording.');
  }
  const [symbols, antennas, length] = samples.shape;
  return reshape(samples, [symbols * antennas, length]);
}

/** Ỹ of eq. (30), with one row a channel. */
export function dechirp(samples: ComplexCube, zcLength: number): ComplexMatrix {
  return weighColumns(channelsOf(samples), dechirping(samples.shape[2], zcLength));
}

/** exp(jπ τ² / Z), which dechirping leaves on a path's gain: eq. (27). Its conjugate for `sign` −1. */
export function chirpPhase(lagSamples: number, zcLength: number, sign: 1 | -1): Complex {
  return phasor((sign * lagSamples ** 2) / (2 * zcLength));
}

/** The greatest lag at which a whole window is still a chirp. A lag is a user's shift plus a path's delay. */
export function chirpLimit(
  { zcLength, rollOff }: Pick<PilotSettings, 'zcLength' | 'rollOff'>,
  windowSamples: number,
): number {
  return Math.floor(((1 - rollOff) * zcLength - windowSamples) / 2 + 1e-9);
}

/**
 * The least and greatest lag to search.
 *
 * @param at where the settings sit, for a refusal
 */
export function lagRange(settings: PilotSettings, windowSamples: number, at: KeyPath = []): readonly [number, number] {
  const { zcLength, rollOff, cyclicPrefixSamples, userShiftsSamples, maxDelaySamples } = settings;
  const limit = chirpLimit(settings, windowSamples);
  const lastShift = Math.max(...userShiftsSamples);
  const reason = `A window of ${windowSamples} samples is a chirp only up to a shift plus delay of ${limit} samples.`;
  if (windowSamples < MIN_WINDOW_SAMPLES || limit < 0) {
    const longest = Math.floor((1 - rollOff) * zcLength);
    const cure = `Keep from ${MIN_WINDOW_SAMPLES} to ${longest} − 2 · maxDelaySamples central samples, where the pilot is a chirp, or correct zcLength and rollOff.`;
    throw badInput('samples', `has ${windowSamples} samples a symbol.`, cure);
  }
  if (lastShift + (maxDelaySamples ?? 0) > limit) {
    const cure = 'Lower maxDelaySamples or userShiftsSamples, or keep fewer samples of each symbol.';
    throw lastShift > limit
      ? badSetting([...at, 'userShiftsSamples'], `reaches ${lastShift}. ${reason}`, cure)
      : badSetting([...at, 'maxDelaySamples'], `is ${maxDelaySamples}, after a shift of ${lastShift}. ${reason}`, cure);
  }
  const longestDelay = maxDelaySamples ?? Math.min(cyclicPrefixSamples, limit - lastShift);
  return [Math.min(...userShiftsSamples) - EARLY_SAMPLES, lastShift + longestDelay + 1];
}

/** Splits a lag into the user whose shift last precedes it, and the delay that remains. */
export function splitLag(lagSamples: number, shifts: readonly number[]): { user: number; delaySamples: number } {
  const shift = Math.max(Math.min(...shifts), ...shifts.filter((value) => value <= lagSamples + EARLY_SAMPLES));
  return { user: shifts.indexOf(shift), delaySamples: lagSamples - shift };
}

/** Refuses a user or a subcarrier that the pilot does not have. */
export function checkReport({ user, userShiftsSamples, subcarriers, zcLength }: PilotSettings & ReportSettings): void {
  if (user >= userShiftsSamples.length) {
    const cure = `It counts from 0 among the ${userShiftsSamples.length} of userShiftsSamples.`;
    throw badSetting(['user'], `is ${user}.`, cure);
  }
  const half = zcLength / 2;
  const outside = subcarriers.find((subcarrier) => subcarrier < -half || subcarrier >= half);
  if (outside !== undefined) {
    throw badSetting(['subcarriers'], `holds ${outside}.`, `They run from ${-half} to ${half - 1}.`);
  }
}
