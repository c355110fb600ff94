import type { Complex } from './complex.js';

export type Shape = readonly number[];

/**
 * A dense array in row-major order, with the real and imaginary part of each value side by side.
 * One value fills one 128-bit SIMD register, and NumPy, fft.js and IQ recordings use the same order.
 * It is plain data, so it crosses to a worker or into WebAssembly memory as it is.
 */
export interface ComplexArray<S extends Shape = Shape> {
  readonly kind: 'complex';
  readonly shape: S;
  readonly data: Float64Array;
}

/** A dense array in row-major order. */
export interface RealArray<S extends Shape = Shape> {
  readonly kind: 'real';
  readonly shape: S;
  readonly data: Float64Array;
}

export type NumericArray = ComplexArray | RealArray;
export type NamedArrays = Readonly<Record<string, NumericArray | undefined>>;
export type ComplexVector = ComplexArray<readonly [number]>;
export type ComplexMatrix = ComplexArray<readonly [number, number]>;
export type ComplexCube = ComplexArray<readonly [number, number, number]>;

export function sizeOf(shape: Shape): number {
  let size = 1;
  for (let axis = 0; axis < shape.length; axis++) size *= shape[axis];
  return size;
}

export function formatShape(shape: readonly (number | string)[]): string {
  return `[${shape.join(', ')}]`;
}

function requireLength(shape: Shape, data: Float64Array, width: number): void {
  if (data.length !== width * sizeOf(shape)) {
    throw new RangeError(`${data.length / width} values do not fill the shape ${formatShape(shape)}`);
  }
}

/** Zeros, or a view of the given interleaved values. */
export function complexArray<const S extends Shape>(
  shape: S,
  data: Float64Array = new Float64Array(2 * sizeOf(shape)),
): ComplexArray<S> {
  requireLength(shape, data, 2);
  return { kind: 'complex', shape, data };
}

/** Zeros, or a view of the given values. */
export function realArray<const S extends Shape>(
  shape: S,
  data: Float64Array = new Float64Array(sizeOf(shape)),
): RealArray<S> {
  requireLength(shape, data, 1);
  return { kind: 'real', shape, data };
}

export function isNumericArray(value: unknown): value is NumericArray {
  return (
    typeof value === 'object' &&
    value !== null &&
    'shape' in value &&
    'data' in value &&
    value.data instanceof Float64Array
  );
}

/** The value at a row-major index. */
export function valueAt({ data }: ComplexArray, index: number): Complex {
  return { re: data[2 * index], im: data[2 * index + 1] };
}

export function setValue({ data }: ComplexArray, index: number, { re, im }: Complex): void {
  data[2 * index] = re;
  data[2 * index + 1] = im;
}

/** An array whose value at each row-major index is `valueOf(index)`. */
export function tabulate<const S extends Shape>(shape: S, valueOf: (index: number) => Complex): ComplexArray<S> {
  const array = complexArray(shape);
  for (let i = 0; 2 * i < array.data.length; i++) setValue(array, i, valueOf(i));
  return array;
}

export function toComplex<S extends Shape>(array: ComplexArray<S> | RealArray<S>): ComplexArray<S> {
  if (array.kind === 'complex') return array;
  const result = complexArray(array.shape);
  for (let i = 0; i < array.data.length; i++) result.data[2 * i] = array.data[i];
  return result;
}

export function copy<S extends Shape>({ shape, data }: ComplexArray<S>): ComplexArray<S> {
  return complexArray(shape, new Float64Array(data));
}

/** The same memory under another shape. */
export function reshape<const S extends Shape>({ data }: ComplexArray, shape: S): ComplexArray<S> {
  return complexArray(shape, data);
}

/** `array[index]` along the first axis, as a view: a row of a matrix, a matrix of a cube. */
export function slice<Rest extends Shape>(
  array: ComplexArray<readonly [number, ...Rest]>,
  index: number,
): ComplexArray<Readonly<Rest>> {
  const [, ...rest] = array.shape;
  const length = 2 * sizeOf(rest);
  return complexArray(rest, array.data.subarray(index * length, (index + 1) * length));
}

/** Every `slice` of an array. */
export function slices<Rest extends Shape>(
  array: ComplexArray<readonly [number, ...Rest]>,
): ComplexArray<Readonly<Rest>>[] {
  return range(array.shape[0]).map((index) => slice<Rest>(array, index));
}

/** A copy of one column. */
export function column({ shape: [rows, columns], data }: ComplexMatrix, index: number): ComplexVector {
  const result = complexArray([rows]);
  for (let row = 0, at = 2 * index; row < rows; row++, at += 2 * columns) {
    result.data[2 * row] = data[at];
    result.data[2 * row + 1] = data[at + 1];
  }
  return result;
}

/** Joins one or more arrays of one shape along a new first axis. */
export function stack<S extends Shape>(parts: readonly ComplexArray<S>[]): ComplexArray<readonly [number, ...S]> {
  const result = complexArray([parts.length, ...parts[0].shape]);
  parts.forEach(({ data }, index) => {
    requireLength(parts[0].shape, data, 2);
    result.data.set(data, index * data.length);
  });
  return result;
}

/** A copy whose axis i is the original's axis `order[i]`. */
export function permuteAxes<A extends NumericArray>(
  array: A,
  order: readonly number[],
): A extends ComplexArray ? ComplexArray : RealArray;
export function permuteAxes(array: NumericArray, order: readonly number[]): NumericArray {
  const width = array.kind === 'complex' ? 2 : 1;
  const shape = order.map((axis) => array.shape[axis]);
  const strides = order.map((axis) => width * sizeOf(array.shape.slice(axis + 1)));
  const data = new Float64Array(array.data.length);
  const position = shape.map(() => 0);
  for (let to = 0, from = 0; to < data.length; to += width) {
    data[to] = array.data[from];
    if (width === 2) data[to + 1] = array.data[from + 1];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      from += strides[axis];
      if (++position[axis] < shape[axis]) break;
      from -= strides[axis] * shape[axis];
      position[axis] = 0;
    }
  }
  return { kind: array.kind, shape, data };
}

/** 0, 1, … count − 1 */
export function range(count: number): number[] {
  const indices: number[] = [];
  for (let index = 0; index + 1 <= count; index++) indices.push(index);
  return indices;
}
