/** The numbers by which an instrument says that it has none (SCPI-99, volume 1, sections 7.2.1.4 and 7.2.1.5). */
import { listNames } from '../core/names.js';

const NOT_A_NUMBER = 9.91e37;
const OVERLOAD = 9.9e37;
/** They may have passed through single precision. */
const TOLERANCE = 1e31;

export function isNoValue(value: number): boolean {
  const size = Math.abs(value);
  return Math.abs(size - NOT_A_NUMBER) < TOLERANCE || Math.abs(size - OVERLOAD) < TOLERANCE;
}

/** Puts NaN in their place, and warns. */
export function clearNoValues(
  values: Float64Array,
  placeOf: (index: number) => string,
  file: { warn(code: string, message: string): void },
): void {
  const places = new Set<string>();
  for (let i = 0; i < values.length; i++) {
    if (!isNoValue(values[i])) continue;
    values[i] = NaN;
    places.add(placeOf(i));
  }
  if (places.size === 0) return;
  const meaning = 'by which an instrument says "no value" or "overload"';
  file.warn('NO_VALUE', `has 9.91E+37 or ±9.9E+37, ${meaning}. Read as NaN: ${listNames([...places])}.`);
}
