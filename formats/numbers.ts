import { formatShape, permuteAxes, range, sizeOf, type NumericArray, type Shape } from '../core/arrays.js';
import type { Contents } from './contents.js';
import type { ByteOrder } from './cursor.js';
import { MAX_AXES } from './limits.js';

function widenFloat16(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = (bits & 0x3ff) / 0x400;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** Real number types by their NumPy names: the bytes of one value, and the way from little-endian ones to doubles. */
const NUMBER_TYPES = {
  bool: { width: 1, widen: (raw) => new Float64Array(new Uint8Array(raw)).map(Math.sign) },
  int8: { width: 1, widen: (raw) => new Float64Array(new Int8Array(raw)) },
  uint8: { width: 1, widen: (raw) => new Float64Array(new Uint8Array(raw)) },
  int16: { width: 2, widen: (raw) => new Float64Array(new Int16Array(raw)) },
  uint16: { width: 2, widen: (raw) => new Float64Array(new Uint16Array(raw)) },
  int32: { width: 4, widen: (raw) => new Float64Array(new Int32Array(raw)) },
  uint32: { width: 4, widen: (raw) => new Float64Array(new Uint32Array(raw)) },
  int64: { width: 8, widen: (raw) => Float64Array.from(new BigInt64Array(raw), Number) },
  uint64: { width: 8, widen: (raw) => Float64Array.from(new BigUint64Array(raw), Number) },
  float16: { width: 2, widen: (raw) => new Float64Array(new Uint16Array(raw)).map(widenFloat16) },
  float32: { width: 4, widen: (raw) => new Float64Array(new Float32Array(raw)) },
  float64: { width: 8, widen: (raw) => new Float64Array(raw) },
} satisfies Record<string, { width: number; widen: (raw: ArrayBuffer) => Float64Array }>;

export type NumberType = keyof typeof NUMBER_TYPES;

export function isNumberType(name: string): name is NumberType {
  return Object.hasOwn(NUMBER_TYPES, name);
}

export function widthOf(type: NumberType): number {
  return NUMBER_TYPES[type].width;
}

/** Numbers as a file holds them. */
export interface PackedNumbers {
  readonly type: NumberType;
  readonly order: ByteOrder;
  /** A whole number of values. */
  readonly bytes: Buffer;
}

/** The values of the array `name`, as doubles. */
export function unpackNumbers(name: string, { type, order, bytes }: PackedNumbers, contents: Contents): Float64Array {
  const { width, widen } = NUMBER_TYPES[type];
  contents.reserve((bytes.length / width) * Float64Array.BYTES_PER_ELEMENT);
  const { buffer } = new Uint8Array(bytes); // copied, because a view must be aligned
  if (order === 'big') swapBytes(Buffer.from(buffer), width);
  const values = widen(buffer);
  if (type.endsWith('int64') && !values.every(Number.isSafeInteger)) {
    contents.warn('INTEGERS_ROUNDED', `holds integers beyond 2^53 in "${name}". They are rounded to double precision.`);
  }
  return values;
}

function swapBytes(bytes: Buffer, width: number): void {
  if (width === 2) bytes.swap16();
  if (width === 4) bytes.swap32();
  if (width === 8) bytes.swap64();
}

/** Refuses a shape that no array can have. An axis of length 0 does not excuse the others. */
export function requireShape(name: string, shape: Shape, contents: Contents): void {
  if (shape.length > MAX_AXES) throw contents.damaged(`"${name}" claims ${shape.length} axes`);
  if (!Number.isSafeInteger(sizeOf(shape.filter((length) => length > 0)))) {
    throw contents.damaged(`"${name}" claims the shape ${formatShape(shape)}`);
  }
}

/** The array whose values lie in `data` with the first axis running fastest, as in Fortran and MATLAB. */
export function fromColumnMajor({ kind, shape, data }: NumericArray): NumericArray {
  return permuteAxes<NumericArray>({ kind, shape: shape.toReversed(), data }, range(shape.length).reverse());
}
