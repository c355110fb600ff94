import {
  complexArray,
  formatShape,
  reshape,
  type ComplexArray,
  type ComplexMatrix,
  type ComplexVector,
  type Shape,
} from '../arrays.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

export function identity(size: number): ComplexMatrix {
  const result = complexArray([size, size]);
  addToDiagonal(result, 1);
  return result;
}

/** A += value · I, in place. */
export function addToDiagonal({ shape: [size], data }: ComplexMatrix, value: number): void {
  for (let i = 0; i < size; i++) data[2 * i * (size + 1)] += value;
}

/** The real part of the trace, which for a Hermitian matrix is all of it. */
export function trace({ shape: [size], data }: ComplexMatrix): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += data[2 * i * (size + 1)];
  return sum;
}

function flip(matrix: ComplexMatrix, imaginarySign: 1 | -1): ComplexMatrix {
  const [rows, columns] = matrix.shape;
  requireMatrix(matrix);
  return withScratch((scratch) =>
    complexArray([columns, rows], scratch.take(putColumns(scratch, matrix, imaginarySign), matrix.data.length)),
  );
}

/** Gives the kernels a matrix column by column, or a vector as it is. */
export function putColumns(
  scratch: Scratch,
  { shape, data }: ComplexMatrix | ComplexVector,
  imaginarySign = 1,
): Address {
  const [rows, columns = 1] = shape;
  if (columns === 1 && imaginarySign === 1) return scratch.put(data);
  const address = scratch.reserve(data.length);
  scratch.kernels.transpose(address, scratch.put(data), rows, columns, imaginarySign);
  return address;
}

/** Undoes `putColumns`. */
export function takeColumns<S extends ComplexMatrix['shape'] | ComplexVector['shape']>(
  scratch: Scratch,
  address: Address,
  shape: S,
): ComplexArray<S> {
  const [rows, columns = 1] = shape;
  if (columns === 1) return complexArray(shape, scratch.take(address, 2 * rows));
  const result = scratch.reserve(2 * rows * columns);
  scratch.kernels.transpose(result, address, columns, rows, 1);
  return complexArray(shape, scratch.take(result, 2 * rows * columns));
}

/** Aᵀ */
export function transpose(matrix: ComplexMatrix): ComplexMatrix {
  return flip(matrix, 1);
}

/** Aᴴ */
export function adjoint(matrix: ComplexMatrix): ComplexMatrix {
  return flip(matrix, -1);
}

/** A copy of `rows` × `columns` values, starting at (`top`, `left`). */
export function submatrix(
  matrix: ComplexMatrix,
  top: number,
  left: number,
  rows: number,
  columns: number,
): ComplexMatrix {
  const result = complexArray([rows, columns]);
  for (let i = 0; i < rows; i++) {
    const start = 2 * ((top + i) * matrix.shape[1] + left);
    result.data.set(matrix.data.subarray(start, start + 2 * columns), 2 * i * columns);
  }
  return result;
}

export function column(matrix: ComplexMatrix, index: number): ComplexVector {
  return reshape(submatrix(matrix, 0, index, matrix.shape[0], 1), [matrix.shape[0]]);
}

/** [A B …], for matrices with equally many rows. */
export function joinColumns(parts: readonly ComplexMatrix[]): ComplexMatrix {
  const rows = parts[0].shape[0];
  const result = complexArray([rows, parts.reduce((sum, { shape }) => sum + shape[1], 0)]);
  for (let i = 0, at = 0; i < rows; i++) {
    for (const { shape, data } of parts) {
      result.data.set(data.subarray(2 * i * shape[1], 2 * (i + 1) * shape[1]), at);
      at += 2 * shape[1];
    }
  }
  return result;
}

/** A B, or A b for a vector. */
export function multiply<B extends ComplexMatrix | ComplexVector>(a: ComplexMatrix, b: B): B {
  const [rows, depth] = a.shape;
  requireDepth(depth, a.shape, b.shape);
  requireMatrix(a);
  requireMatrix(b);
  return withScratch((scratch) => product(scratch, scratch.put(a.data), rows, b));
}

/** Aᴴ B, or Aᴴ b for a vector. */
export function adjointMultiply<B extends ComplexMatrix | ComplexVector>(a: ComplexMatrix, b: B): B {
  const [depth, rows] = a.shape;
  requireDepth(depth, [rows, depth], b.shape);
  return withScratch((scratch) => product(scratch, putColumns(scratch, a, -1), rows, b));
}

/** A Bᴴ, or A Bᴴ diag(factors). Both matrices are read along their rows, so this is the cheapest product. */
export function multiplyByAdjoint(a: ComplexMatrix, b: ComplexMatrix, factors?: readonly number[]): ComplexMatrix {
  const [rows, depth] = a.shape;
  const [columns] = b.shape;
  requireDepth(depth, a.shape, [b.shape[1], columns]);
  return withScratch((scratch, kernels) => {
    const [result, right] = [scratch.reserve(2 * rows * columns), scratch.put(b.data)];
    factors?.forEach((factor, row) => kernels.rescale(right + 16 * row * depth, 16 * depth, factor));
    kernels.rowProducts(result, scratch.put(a.data), right, rows, columns, depth, -1, false);
    return complexArray([rows, columns], scratch.take(result, 2 * rows * columns));
  });
}

/** factor · A Aᴴ, at half the cost of a general product and exactly Hermitian. */
export function gram({ shape: [size, depth], data }: ComplexMatrix, factor = 1): ComplexMatrix {
  return withScratch((scratch, kernels) => {
    const result = scratch.reserve(2 * size * size);
    const rows = scratch.put(data);
    kernels.rowProducts(result, rows, rows, size, size, depth, -1, true);
    kernels.mirrorLower(result, size, factor);
    return complexArray([size, size], scratch.take(result, 2 * size * size));
  });
}

function product<B extends ComplexMatrix | ComplexVector>(scratch: Scratch, left: Address, rows: number, b: B): B {
  const [depth, columns = 1] = b.shape;
  const result = scratch.reserve(2 * rows * columns);
  scratch.kernels.rowProducts(result, left, putColumns(scratch, b), rows, columns, depth, 1, false);
  return complexArray(b.shape.length === 1 ? [rows] : [rows, columns], scratch.take(result, 2 * rows * columns)) as B;
}

/** For what plugins can call. A kernel would read on past a real array, unchecked. A vector counts as one column. */
export function requireMatrix({ shape, data }: ComplexMatrix | ComplexVector): void {
  if (data.length !== 2 * shape[0] * (shape[1] ?? 1)) {
    throw new RangeError(`${data.length} numbers of shape ${formatShape(shape)} are not a complex matrix`);
  }
}

function requireDepth(depth: number, left: Shape, right: Shape): void {
  if (depth !== right[0]) throw new RangeError(`cannot multiply ${formatShape(left)} by ${formatShape(right)}`);
}
