import type { OfdmFormat } from '../../core/signal/ofdm.js';
import type { RawSamples } from '../../core/samples.js';
import type { Antennas } from './antennas.js';
import type { ShifterCodes } from './beamformer.js';
import type { RoleRules, Stateful } from './rules.js';

/** Coherent IQ channels. The antennas are its own, and count only where no beamformer feeds it. */
export interface ReceiverSpec extends Antennas {
  readonly channels: number;
  /** The device whose beamformer feeds the channels, one chain each. */
  readonly behind?: string;
  /** Absent where samples come as floating point. */
  readonly adcBits?: number;
  readonly gainDb: number;
  /** Where it is calibrated: the power at its input that reads 0 dBFS at a gain of 0 dB. */
  readonly fullScaleDbm?: number;
  /** From the calibration of a digital array: the fixed gain of each channel with its element, interleaved. */
  readonly gains?: readonly number[];
  /** Whether it shares its oscillator and sample clock with the transmitters, so that captures keep phase and timing. */
  readonly synchronized: boolean;
  /** Its captures have no timestamps, so their times leave out the gaps between them. */
  readonly untimed?: boolean;
  /** It runs from the same reference as its own device's transmitter, so the phase between the two holds. */
  readonly sharesReference?: boolean;
  /** Where it listens behind a beamformer's mixer: the frequency at which that delivers the carrier. */
  readonly ifHz?: number;
  /** How many captures after a change of state still hold old samples. */
  readonly staleCaptures: number;
  /** For a user that demodulates OFDM symbols itself, and reports so many bits of each I and Q. */
  readonly feedbackBits?: number;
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
  /** In place of the samples, asks a receiver with `feedbackBits` for its report of them: symbols × subcarriers. */
  readonly report?: OfdmFormat;
}

/** For each state in turn, the device sets its beamformer, lets it settle and captures. The last state stays. */
export interface SweepRequest {
  readonly states: readonly ShifterCodes[];
  readonly settleSamples: number;
  readonly samples: number;
  readonly alignSamples: number;
}

export interface TimedSamples extends RawSamples {
  /** Of the first sample, on the device's clock. */
  readonly timeS: number;
}

export interface ReceiverRole extends Stateful<ReceiverState> {
  capture(request: CaptureRequest): Promise<TimedSamples>;
  /** Where its device's beamformer has `sweepStates`: one capture for each state. */
  sweep?(request: SweepRequest): Promise<TimedSamples[]>;
}

export const receiverRules: RoleRules<ReceiverSpec, ReceiverState, ReceiverRole> = {
  rest: ({ spec, carrierHz, sampleRateHz, set }) => set({ carrierHz, sampleRateHz, gainDb: spec.gainDb }),
  tune: ({ state, carrierHz, set }) => set({ ...state, carrierHz }),
};

/** How the samples of a converter with so many bits, or with none given, are stored. */
export function converterFormat(adcBits: number | undefined): Pick<RawSamples, 'dtype' | 'scale' | 'unit'> {
  if (adcBits === undefined) return { dtype: 'cf32_le', scale: 1, unit: 'FS' };
  return { dtype: 'ci16_le', scale: 2 / (1 << adcBits), unit: 'FS' };
}
