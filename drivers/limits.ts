/** What a lab allows of a device, whatever the device could do. */
import { z } from 'zod';
import { formatHz, rangeSchema } from './ranges.js';
import type { Change, RoleSpecs } from './roles/roles.js';

export const limitsSchema = z.strictObject({
  powerDbm: z.number().optional().describe('The most that it may transmit, on each channel'),
  frequencyHz: rangeSchema.optional().describe('The lowest and the highest frequency that it may be tuned or swept to'),
});

export type Limits = z.output<typeof limitsSchema>;

export interface Breach {
  /** Under the device in the rig. */
  readonly key: string;
  readonly wanted: string;
  readonly allowed: string;
}

export function powerBreach({ powerDbm: maxDbm }: Limits, powerDbm: number): Breach | undefined {
  if (maxDbm === undefined || powerDbm <= maxDbm) return undefined;
  const wanted = `${Number(powerDbm.toPrecision(9))} dBm`;
  return { key: 'limits.powerDbm', wanted, allowed: `at most ${maxDbm} dBm` };
}

export function frequencyBreach({ frequencyHz }: Limits, centerHz: number, spanHz = 0): Breach | undefined {
  const [startHz, stopHz] = [centerHz - spanHz / 2, centerHz + spanHz / 2];
  if (!frequencyHz || (startHz >= frequencyHz[0] && stopHz <= frequencyHz[1])) return undefined;
  const wanted = spanHz === 0 ? formatHz(centerHz) : `${formatHz(startHz)} to ${formatHz(stopHz)}`;
  return { key: 'limits.frequencyHz', wanted, allowed: frequencyHz.map(formatHz).join(' to ') };
}

/** The first limit that a change would pass. A transmitter can always be switched off. */
export function breachOf({ state }: Change, limits: Limits, specs: Partial<RoleSpecs>): Breach | undefined {
  if ('on' in state) {
    return state.on ? (powerBreach(limits, state.powerDbm) ?? frequencyBreach(limits, state.carrierHz)) : undefined;
  }
  if ('carrierHz' in state) return frequencyBreach(limits, state.carrierHz);
  if (!('centerHz' in state)) return undefined;
  const ofSource = specs.meter?.quantity === 's21' ? powerBreach(limits, state.powerDbm) : undefined;
  return ofSource ?? frequencyBreach(limits, state.centerHz, state.spanHz);
}
