/** What a driver's `check` refuses. */
import { z } from 'zod';
import type { KeyPath } from '../core/errors.js';
import { badSetting } from '../core/validation.js';
import type { Tuning } from './driver.js';

export type Range = readonly [number, number];

export const rangeSchema = z
  .tuple([z.number(), z.number()])
  .refine(([low, high]) => low <= high, 'Give the lower end first.');

export function formatHz(hertz: number): string {
  const [unit, size] = hertz >= 1e9 ? ['GHz', 1e9] : hertz >= 1e6 ? ['MHz', 1e6] : ['kHz', 1e3];
  return `${Number((hertz / size).toPrecision(9))} ${unit}`;
}

/**
 * @param spanHz of what the device sweeps about the carrier
 * @param bandKey the setting that holds the band, where the rig may give it
 */
export function requireInBand({ path, carrierHz }: Tuning, [lowHz, highHz]: Range, spanHz = 0, bandKey?: string): void {
  const [startHz, stopHz] = [carrierHz - spanHz / 2, carrierHz + spanHz / 2];
  if (startHz >= lowHz && stopHz <= highHz) return;
  const needed = spanHz === 0 ? formatHz(carrierHz) : `${formatHz(startHz)} to ${formatHz(stopHz)}`;
  const problem = `works from ${formatHz(lowHz)} to ${formatHz(highHz)}, and is needed at ${needed}.`;
  const cure = spanHz === 0 ? 'Change carrierHz.' : 'Change carrierHz, or narrow its spanHz.';
  throw badSetting(path, problem, bandKey ? `${cure} If yours reaches further, say so in its ${bandKey}.` : cure);
}

export function requireInRange(path: KeyPath, value: number, [low, high]: Range): void {
  if (value < low || value > high) throw badSetting(path, `is ${value}.`, `The device gives from ${low} to ${high}.`);
}
