import { complexArray, isNumericArray, sizeOf, type ComplexArray, type Shape } from './arrays.js';
import { isRecord } from './validation.js';

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

function nest(values: Float64Array, [length, ...rest]: Shape): Json {
  if (length === undefined) return values[0];
  const size = sizeOf(rest);
  return Array.from({ length }, (_, i) => nest(values.subarray(i * size, (i + 1) * size), rest));
}

function replaceArrays(_key: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  if (!isNumericArray(value)) return value;
  const { kind, shape, data } = value;
  if (kind === 'real') return nest(data, shape);
  const part = (offset: number): number[] => Array.from({ length: data.length / 2 }, (_, i) => data[2 * i + offset]);
  return { shape, re: part(0), im: part(1) };
}

function reviveArrays(_key: string, value: unknown): unknown {
  if (!isRecord(value) || ![value.shape, value.re, value.im].every(Array.isArray)) return value;
  const { shape, re, im } = value as Record<'shape' | 're' | 'im', number[]>;
  const array: ComplexArray = complexArray(shape);
  re.forEach((real, i) => {
    array.data[2 * i] = real;
    array.data[2 * i + 1] = im[i];
  });
  return array;
}

/** JSON in which a complex array is `{ shape, re, im }`, flat and row-major, and a real one is nested lists. */
export function toJsonText(value: unknown): string {
  return JSON.stringify(value, replaceArrays);
}

/** Reads `toJsonText`'s output. Complex arrays come back as such; real ones stay nested lists. */
export function fromJsonText(text: string): unknown {
  return JSON.parse(text, reviveArrays);
}
