import { tabulate, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { BeamrigError } from '../../core/errors.js';
import { phasor, phaseTurns, powerToDb } from '../../core/portable-math.js';
import type { Antennas } from './antennas.js';
import type { RoleRules, Stateful } from './rules.js';

/** Plays a waveform in a loop. Sample 0 goes out whenever the device's clock is at a multiple of the length. */
export interface TransmitterSpec extends Antennas {
  readonly channels: number;
  /** The power at which procedures transmit, unless they are told an offset from it. */
  readonly powerDbm: number;
  /** A signal generator, which plays no waveform but a constant one. */
  readonly carrierOnly?: boolean;
  /** It sends from the device's source antenna, and so the device's own receiver hears it. */
  readonly separateAntenna?: boolean;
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
  /** For a radio that must be told at which rate to play. It is called before each run. */
  useSampleRate?(sampleRateHz: number): void;
}

export const transmitterRules: RoleRules<TransmitterSpec, TransmitterState, TransmitterRole> = {
  rest({ role, sampleRateHz }) {
    role.useSampleRate?.(sampleRateHz);
    return Promise.resolve();
  },
  hazard: {
    activity: 'transmitting',
    end: async (role, known) => role.set({ ...(known ?? (await role.read())), on: false }),
  },
};

/** How far a waveform's strongest sample lies above unit power; 0 dB for one that is all zero. */
export function peakDb({ data }: ComplexMatrix): number {
  let peak = 0;
  for (let i = 0; i < data.length; i += 2) peak = Math.max(peak, data[i] * data[i] + data[i + 1] * data[i + 1]);
  return peak > 0 ? powerToDb(peak) : 0;
}

/** @param subject the device and its link */
export function tooStrong(subject: string, powerDbm: number, maxDbm: number): BeamrigError {
  return new BeamrigError({
    code: 'DEVICE_REFUSED',
    problem: `${subject} cannot send this waveform at ${powerDbm} dBm: its peaks allow ${maxDbm.toFixed(1)} dBm.`,
    cure: 'Lower transmitter.powerDbm in the rig, or settings.levelDb.',
  });
}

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
