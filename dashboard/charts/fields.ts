/** Results, truths and states are JSON of no fixed shape. These take from it what a chart can use. */
import { isRecord } from '../../core/validation.js';

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const numbersOf = (value: unknown): number[] => listOf(value).filter((item) => typeof item === 'number');

/** What lies at the end of a path of keys, if anything. */
export function fieldOf(value: unknown, ...keys: readonly string[]): unknown {
  return keys.reduce((inner, key) => (isRecord(inner) ? inner[key] : undefined), value);
}
