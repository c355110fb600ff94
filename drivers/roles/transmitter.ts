import { tabulate, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { phasor, phaseTurns } from '../../core/portable-math.js';
import type { Antennas } from './antennas.js';
import type { RoleRules, Stateful } from './rules.js';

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

export interface TransmitterRole extends Stateful<TransmitterState> {
  /** The waveform is channels × samples. */
  load(waveform: ComplexMatrix): Promise<void>;
}

export const transmitterRules: RoleRules<TransmitterSpec, TransmitterState, TransmitterRole> = {
  hazard: {
    activity: 'transmitting',
    end: async (role, known) => role.set({ ...(known ?? (await role.read())), on: false }),
  },
};

const ROUNDING = 1e-9;

/** A generator plays one tone as a bare carrier, tuned off by the tone's frequency. Any other waveform stays as it is. */
export function asCarrier(
  waveform: ComplexMatrix,
  sampleRateHz: number,
): { waveform: ComplexMatrix; offsetHz: number } {
  const [, samples] = waveform.shape;
  const second = valueAt(waveform, 1 % samples);
  const turns = phaseTurns(second);
  const tone = tabulate([1, samples], (sample) => phasor(sample * turns));
  if (waveform.data.some((part, index) => Math.abs(part - tone.data[index]) > ROUNDING))
    return { waveform, offsetHz: 0 };
  return { waveform: tabulate([1, 1], () => phasor(0)), offsetHz: turns * sampleRateHz };
}
