import { tabulate, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { atan2Turns } from '../../core/portable-math.js';
import type { Antennas } from './antennas.js';

/** Plays a waveform in a loop. Sample 0 goes out whenever the device's clock is at a multiple of the length. */
export interface TransmitterSpec extends Antennas {
  readonly channels: number;
  /** The power at which procedures transmit, unless they are told an offset from it. */
  readonly powerDbm: number;
  /** A signal generator, which plays no waveform but a constant one. */
  readonly carrierOnly?: boolean;
}

export interface TransmitterState {
  readonly on: boolean;
  readonly carrierHz: number;
  /** Of each channel, for a waveform of unit mean power. */
  readonly powerDbm: number;
}

/** A generator plays a waveform that is one tone as a bare carrier, tuned off by the tone's frequency. */
export function asCarrier(tone: ComplexMatrix, sampleRateHz: number): { waveform: ComplexMatrix; offsetHz: number } {
  const [first, second] = [0, 1 % tone.shape[1]].map((sample) => valueAt(tone, sample));
  const turns = atan2Turns(second.im, second.re) - atan2Turns(first.im, first.re);
  return { waveform: tabulate([1, 1], () => ({ re: 1, im: 0 })), offsetHz: (turns - Math.round(turns)) * sampleRateHz };
}
