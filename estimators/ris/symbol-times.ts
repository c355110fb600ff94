/** What the symbols' times, in samples, allow to be known of Doppler shifts, in cycles a sample. */
import { range } from '../../core/arrays.js';
import { badSetting } from '../../core/validation.js';

const STEPS_PER_RESOLUTION = 4;
const MAX_GRID_TERMS = 2 ** 22;

export function evenTimes(symbols: number, gapSamples: number): number[] {
  return range(symbols).map((k) => k * gapSamples);
}

/** Not positive where the times fail to ascend. */
export function leastGap(times: readonly number[]): number {
  return times.slice(1).reduce((least, time, k) => Math.min(least, time - times[k]), Infinity);
}

/** The difference between Doppler shifts that these times cannot tell apart. Uneven times have none: ∞. */
export function dopplerPeriod(times: readonly number[]): number {
  const gap = leastGap(times);
  const isOnGrid = (time: number): boolean => Math.abs(wrap((time - times[0]) / gap, 1)) < 1e-6;
  return times.every(isOnGrid) ? 1 / gap : Infinity;
}

/** The alias nearest to 0. */
export function wrap(value: number, period: number): number {
  return period === Infinity ? value : value - period * Math.round(value / period);
}

/** The Doppler shifts of the coarse search, without aliases. */
export function dopplerGrid(times: readonly number[], maxDoppler: number): number[] {
  const step = 1 / (STEPS_PER_RESOLUTION * (times[times.length - 1] - times[0] + leastGap(times)));
  const steps = Math.round(Math.min(maxDoppler, dopplerPeriod(times) / 2) / step);
  if ((2 * steps + 1) * times.length > MAX_GRID_TERMS) {
    const problem = `leaves ${2 * steps + 1} Doppler shifts to search over ${times.length} symbols so far apart.`;
    throw badSetting(['maxDopplerHz'], problem, 'Set it to the fastest motion expected, or to 0 in a still room.');
  }
  return range(2 * steps + 1).map((i) => (i - steps) * step);
}
