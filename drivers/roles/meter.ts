import { range } from '../../core/arrays.js';
import type { Antennas } from './antennas.js';
import type { TimedSamples } from './receiver.js';
import type { RoleRules, Stateful } from './rules.js';

/** How a meter takes a reading. */
export interface MeterSweep {
  readonly spanHz: number;
  /** Evenly spaced over the span, with both ends. A power meter has one. */
  readonly points: number;
  /** Of the noise in each point, which takes the inverse of this to read. */
  readonly bandwidthHz: number;
  /** Of a network analyser's own source. */
  readonly powerDbm: number;
}

/**
 * A power meter, which hears the transmitters and gives `rf64_le` readings in its unit; or a network analyser, which
 * gives S21 from its own source as `cf64_le`, with a phase that holds from one reading to the next.
 */
export interface MeterSpec extends Antennas, MeterSweep {
  readonly quantity: 'power' | 's21';
  readonly unit: 'dBm' | 'dBFS' | 'ratio';
  /** The device whose beamformer's first chain feeds it, in place of an antenna of its own. */
  readonly behind?: string;
}

export interface MeterState extends MeterSweep {
  readonly centerHz: number;
}

export interface MeterRole extends Stateful<MeterState> {
  /** A fresh reading, with one value for each point. */
  measure(): Promise<TimedSamples>;
  /** Switches off a source of its own, until the next `set`. */
  switchOff?(): Promise<void>;
}

export const meterRules: RoleRules<MeterSpec, MeterState, MeterRole> = {
  rest: ({ spec: { spanHz, points, bandwidthHz, powerDbm }, carrierHz, set }) =>
    set({ centerHz: carrierHz, spanHz, points, bandwidthHz, powerDbm }),
  tune: ({ state, carrierHz, set }) => set({ ...state, centerHz: carrierHz }),
  hazard: { activity: 'transmitting', end: async (role) => role.switchOff?.() },
};

export function frequenciesOf({ centerHz, spanHz, points }: MeterState): number[] {
  return points === 1 ? [centerHz] : range(points).map((point) => centerHz + spanHz * (point / (points - 1) - 0.5));
}

/** The name of the antenna from which an analyser or a two-port radio sends. The device's own name stands for the other one. */
export function sourceOf(device: string): string {
  return `${device}.source`;
}
