/** Readings of instruments that have no clock to ask. They are stamped with this process's. */
import { bytesOf } from '../core/samples.js';
import type { TimedSamples } from './roles/receiver.js';

export function nowS(): number {
  return performance.now() / 1000;
}

export function powerReading(timeS: number, level: number, unit: string): TimedSamples {
  return { timeS, dtype: 'rf64_le', shape: [1], scale: 1, unit, data: bytesOf(Float64Array.of(level)) };
}

/** @param parts real and imaginary, side by side */
export function s21Reading(timeS: number, parts: Float64Array): TimedSamples {
  return { timeS, dtype: 'cf64_le', shape: [parts.length / 2], scale: 1, unit: 'ratio', data: bytesOf(parts) };
}
