/** What network and spectrum analysers share, whatever their protocol. */
import { z } from 'zod';
import { section } from '../core/validation.js';
import type { Dialogue } from './dialogue/dialogue.js';
import { SINGLE_ANTENNA } from './roles/antennas.js';
import type { MeterSpec, MeterState, MeterSweep } from './roles/meter.js';
import { meterSettings } from './roles/role-settings.js';

const { behind, bandwidthHz, powerDbm } = meterSettings.shape;

/** Instruments round a setting to their own steps. Farther than this, it was not understood or not possible. */
const ROUNDING = { hertz: 1, decibels: 0.1, bandwidthRatio: 2 };

type NetworkSweep = MeterSweep & Pick<MeterSpec, 'behind'>;

export function networkSettings(maxPoints: number): z.ZodType<NetworkSweep> {
  const meter = z.strictObject({
    behind,
    spanHz: z.number().min(10).default(1e6).describe('Of the sweep, about the carrier'),
    points: z.int().min(2).max(maxPoints).default(11).describe('In the sweep; an odd number has one at the carrier'),
    bandwidthHz,
    powerDbm: powerDbm.unwrap().default(-10).describe('Of the source'),
  });
  return section(meter).prefault({}).describe('The sweep of S21');
}

export function networkSpec(meter: NetworkSweep): MeterSpec {
  return { geometry: SINGLE_ANTENNA, quantity: 's21', unit: 'ratio', ...meter };
}

export const spectrumSettings = section(
  z.strictObject({
    behind,
    spanHz: z.number().min(10).default(1e6).describe('About the carrier, in which the strongest signal is read'),
    bandwidthHz: bandwidthHz.unwrap().default(1e5).describe('Resolution bandwidth'),
  }),
)
  .prefault({})
  .describe('How the power is read');

export function spectrumSpec(meter: z.output<typeof spectrumSettings>): MeterSpec {
  return { geometry: SINGLE_ANTENNA, quantity: 'power', unit: 'dBm', points: 1, powerDbm: 0, ...meter };
}

/** What a meter that keeps no tuning of its own is said to hold, until it is first set. */
export function untuned({ spanHz, points, bandwidthHz, powerDbm }: MeterSweep): MeterState {
  return { centerHz: spanHz / 2 + 1, spanHz, points, bandwidthHz, powerDbm };
}

/** In whole hertz. */
export function edgesHz({ centerHz, spanHz }: MeterState): [start: number, stop: number] {
  return [Math.round(centerHz - spanHz / 2), Math.round(centerHz + spanHz / 2)];
}

export function betweenEdges(startHz: number, stopHz: number): Pick<MeterState, 'centerHz' | 'spanHz'> {
  return { centerHz: (startHz + stopHz) / 2, spanHz: stopHz - startHz };
}

/** Gives the state that was read back, unless it is more than a rounding of the one that was sent. */
export function requireTaken<State extends object>(dialogue: Dialogue, wanted: State, held: State): State {
  for (const key of Object.keys(wanted) as (keyof State & string)[]) {
    if (isRounding(key, Number(wanted[key]), Number(held[key]))) continue;
    throw dialogue.doubt(`was sent ${key} ${String(wanted[key])}, and holds ${String(held[key])}`);
  }
  return held;
}

function isRounding(key: string, wanted: number, held: number): boolean {
  if (key === 'bandwidthHz') return Math.max(held / wanted, wanted / held) <= ROUNDING.bandwidthRatio && held > 0;
  const step = key.endsWith('Hz') ? ROUNDING.hertz : key.endsWith('Dbm') ? ROUNDING.decibels : 0;
  return Math.abs(held - wanted) <= step;
}
