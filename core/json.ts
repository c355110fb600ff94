import {
  complexArray,
  isNumericArray,
  realArray,
  sizeOf,
  type ComplexArray,
  type NumericArray,
  type Shape,
} from './arrays.js';

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function nest(values: Float64Array, [length, ...rest]: Shape): Json {
  if (length === undefined) return values[0];
  if (rest.length === 0) return listOf(values);
  const size = sizeOf(rest);
  return Array.from({ length }, (_, i) => nest(values.subarray(i * size, (i + 1) * size), rest));
}

function listOf(values: Float64Array, first = 0, step = 1): number[] {
  const list: number[] = [];
  for (let i = first; i < values.length; i += step) list.push(values[i]);
  return list;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A deep copy of plain data. For a device's state it is much quicker than `structuredClone`. */
export function copyData<Data>(data: Data): Data {
  if (!isObject(data)) return data;
  if (Array.isArray(data)) return (typeof data[0] === 'number' ? data.slice() : data.map(copyData)) as Data;
  if (ArrayBuffer.isView(data)) return (data instanceof Float64Array ? data.slice() : structuredClone(data)) as Data;
  if (data instanceof Date) return data.toJSON() as Data;
  const fields = {} as Data; // a spread is slower where it meets many shapes
  for (const name in data) fields[name] = copyData(data[name]);
  return fields;
}

/** How a complex array is written. `read` gives undefined for anything else. */
export interface ComplexForm {
  write(array: ComplexArray): object;
  read(fields: Record<string, unknown>): ComplexArray | undefined;
}

const AS_LISTS: ComplexForm = {
  write: ({ shape, data }) => ({ shape, re: listOf(data, 0, 2), im: listOf(data, 1, 2) }),
  read(fields) {
    if (![fields.shape, fields.re, fields.im].every(Array.isArray)) return undefined;
    const { shape, re, im } = fields as Record<'shape' | 're' | 'im', number[]>;
    if (re.length !== sizeOf(shape) || im.length !== re.length) return undefined; // a shape alone must not claim memory
    const array: ComplexArray = complexArray(shape);
    re.forEach((real, i) => {
      array.data[2 * i] = real;
      array.data[2 * i + 1] = im[i];
    });
    return array;
  },
};

/** A replacer would do the same, but JSON.stringify would then call it for every number of a long spectrum. */
function withPlainArrays(value: unknown, form: ComplexForm): unknown {
  if (!isObject(value) || ('toJSON' in value && typeof value.toJSON === 'function')) return value;
  if (Array.isArray(value)) return value.some(isObject) ? value.map((each) => withPlainArrays(each, form)) : value;
  if (ArrayBuffer.isView(value)) return listOf(value as Float64Array);
  if (isNumericArray(value)) return value.kind === 'real' ? nest(value.data, value.shape) : form.write(value);
  return mapObjectsIn({ ...value }, (field) => withPlainArrays(field, form));
}

/** Likewise in place of a reviver. */
function withComplexArrays(value: unknown, form: ComplexForm): unknown {
  if (!isObject(value)) return value;
  const revive = (each: unknown): unknown => withComplexArrays(each, form);
  if (Array.isArray(value)) return value.some(isObject) ? value.map(revive) : value;
  const fields = value as Record<string, unknown>;
  return ('shape' in fields && form.read(fields)) || mapObjectsIn(fields, revive);
}

function mapObjectsIn(fields: Record<string, unknown>, change: (field: object) => unknown): object {
  for (const key of Object.keys(fields)) {
    const field = fields[key];
    if (isObject(field)) fields[key] = change(field);
  }
  return fields;
}

/** JSON in which a complex array is `{ shape, re, im }`, flat and row-major, and a real one is nested lists. */
export function toJsonText(value: unknown): string {
  return writeJson(value, AS_LISTS);
}

/** Reads `toJsonText`'s output. Complex arrays come back as such; real ones stay nested lists. */
export function fromJsonText(text: string): unknown {
  return readJson(text, AS_LISTS);
}

export function writeJson(value: unknown, form: ComplexForm): string {
  return JSON.stringify(withPlainArrays(value, form));
}

export function readJson(text: string, form: ComplexForm): unknown {
  return withComplexArrays(JSON.parse(text), form);
}

/** An array as it is, or a real one back from the nested lists that JSON made of it. */
export function asNumericArray(value: unknown): NumericArray | undefined {
  if (!Array.isArray(value)) return isNumericArray(value) ? value : undefined;
  const shape: number[] = [];
  for (let level: unknown = value; Array.isArray(level); level = level[0]) shape.push(level.length);
  const numbers = (value as unknown[]).flat(shape.length);
  const whole = numbers.length === sizeOf(shape) && numbers.every((number) => typeof number === 'number');
  return whole ? realArray(shape, Float64Array.from(numbers)) : undefined;
}

/** What lies at the end of a path of keys, if anything. */
export function fieldOf(value: unknown, ...keys: readonly string[]): unknown {
  return keys.reduce((inner, key) => (isRecord(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined), value);
}
