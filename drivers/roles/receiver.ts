import type { RawSamples } from '../../core/samples.js';
import type { Antennas } from './antennas.js';

/** Coherent IQ channels. The antennas are its own, and count only where no beamformer feeds it. */
export interface ReceiverSpec extends Antennas {
  readonly channels: number;
  /** The device whose beamformer feeds the channels, one chain each. */
  readonly behind?: string;
  /** Absent where samples come as floating point. */
  readonly adcBits?: number;
  readonly gainDb: number;
  /** Whether it shares its oscillator and sample clock with the transmitters, so that captures keep phase and timing. */
  readonly synchronized: boolean;
  /** How many captures after a change of state still hold old samples. */
  readonly staleCaptures: number;
}

export interface ReceiverState {
  readonly carrierHz: number;
  readonly sampleRateHz: number;
  readonly gainDb: number;
}

export interface CaptureRequest {
  readonly samples: number;
  /** Start at a multiple of this many samples on the device's clock, where a looped waveform of that length starts. */
  readonly alignSamples?: number;
}

export interface TimedSamples extends RawSamples {
  /** Of the first sample, on the device's clock. */
  readonly timeS: number;
}
