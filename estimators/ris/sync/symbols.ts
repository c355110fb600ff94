/** The pilot symbol that each user loops, and the windows of it that are cut from raw samples. */
import { complexArray, slices, stack, tabulate, valueAt } from '../../../core/arrays.js';
import type { ComplexMatrix } from '../../../core/arrays.js';
import { addScaled, energy } from '../../../core/elementwise.js';
import { submatrix } from '../../../core/linalg/matrix.js';
import { phasor } from '../../../core/portable-math.js';
import { cyclicShift, zadoffChu } from '../../../core/signal/zadoff-chu.js';
import { splitLag, windowStart } from '../pilot.js';
import type { PilotSettings } from '../settings.js';
import { fitTaps } from '../taps.js';
import type { Tap } from '../channel.js';

const MAX_TAPS = 16;

export interface Pilot extends PilotSettings {
  readonly windowSamples: number;
}

/** Samples without a break. */
export interface Burst {
  /** antennas × samples */
  readonly signals: ComplexMatrix;
  /** On the receiver's clock. */
  readonly startSample: number;
}

/** The central samples of one symbol. */
export interface Window {
  /** antennas × windowSamples */
  readonly samples: ComplexMatrix;
  /** Of its centre, on the transmitter's clock. */
  readonly timeSamples: number;
}

export function periodOf({ zcLength, cyclicPrefixSamples }: PilotSettings): number {
  return zcLength + cyclicPrefixSamples;
}

/** The sample of a symbol at which the chirp passes through zero frequency. */
export function centreOf({ zcLength, cyclicPrefixSamples }: PilotSettings): number {
  return cyclicPrefixSamples + zcLength / 2;
}

/** The prefix and the sequence: 1 × period. */
export function pilotSymbol(pilot: PilotSettings, shiftSamples: number): ComplexMatrix {
  const sequence = cyclicShift(zadoffChu(pilot.zcLength, -1), centreOf(pilot) + shiftSamples);
  return tabulate([1, periodOf(pilot)], (n) => valueAt(sequence, n % pilot.zcLength));
}

/** The window about a whole sample of the receiver's clock. */
export function cutWindow({ signals, startSample }: Burst, centreSample: number, length: number): ComplexMatrix {
  return submatrix(signals, 0, centreSample + windowStart(length) - startSample, signals.shape[0], length);
}

/** Of a burst that ends with a symbol, on a clock shared with the transmitters. */
export function lastWindow(burst: Burst, pilot: Pilot): Window {
  const timeSamples = burst.startSample + burst.signals.shape[1] - periodOf(pilot) + centreOf(pilot);
  return { samples: cutWindow(burst, timeSamples, pilot.windowSamples), timeSamples };
}

/** What stands above the noise of one user's signal. A tap's response runs over the windows, then the antennas. */
export function userTaps(
  windows: readonly ComplexMatrix[],
  pilot: Pilot,
  user: number,
): { taps: Tap[]; noisePower: number } {
  const { taps, noisePower } = fitTaps(stack(windows), pilot, MAX_TAPS);
  const split = taps.map(({ lagSamples, amplitudes }) => ({
    ...splitLag(lagSamples, pilot.userShiftsSamples),
    response: amplitudes,
  }));
  return { taps: split.filter((tap) => tap.user === user), noisePower };
}

/** The windows that taps make, without noise: channels × windowSamples. */
export function signalOf(taps: readonly Tap[], channels: number, { zcLength, windowSamples }: Pilot): ComplexMatrix {
  const signal = complexArray([channels, windowSamples]);
  for (const { delaySamples, response } of taps) {
    const first = windowStart(windowSamples) - delaySamples;
    const chirp = tabulate([windowSamples], (i) => phasor((first + i) ** 2 / (2 * zcLength)));
    slices(signal).forEach((channel, i) => addScaled(channel, chirp, valueAt(response, i)));
  }
  return signal;
}

/** One user's mean power in a window, over all antennas, without the noise. */
export function userPower(windows: readonly ComplexMatrix[], pilot: Pilot, user: number): number {
  const { taps, noisePower } = userTaps(windows, pilot, user);
  const channels = windows.length * windows[0].shape[0];
  const heard = energy(signalOf(taps, channels, pilot)) - taps.length * channels * noisePower;
  return heard / (windows.length * pilot.windowSamples);
}
