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
