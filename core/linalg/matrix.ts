import { complexArray, formatShape, reshape, type ComplexMatrix, type ComplexVector, type Shape } from '../arrays.js';
import { withScratch, type Scratch } from '../scratch.js';
import { PlacedMatrix } from './placed-matrix.js';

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
  requireMatrix(matrix);
  return withScratch((scratch) => PlacedMatrix.transposeOf(scratch, matrix, imaginarySign).take());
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
  requireDepth(a.shape[1], a.shape, b.shape);
  requireMatrix(a);
  requireMatrix(b);
  return withScratch((scratch) => product(scratch, PlacedMatrix.of(scratch, a), b));
}

/** Aᴴ B, or Aᴴ b for a vector. */
export function adjointMultiply<B extends ComplexMatrix | ComplexVector>(a: ComplexMatrix, b: B): B {
  const [depth, rows] = a.shape;
  requireDepth(depth, [rows, depth], b.shape);
  return withScratch((scratch) => product(scratch, PlacedMatrix.transposeOf(scratch, a, -1), b));
}

/** A Bᴴ, or A Bᴴ diag(factors). Both matrices are read along their rows, so this is the cheapest product. */
export function multiplyByAdjoint(a: ComplexMatrix, b: ComplexMatrix, factors?: readonly number[]): ComplexMatrix {
  const [rows, depth] = a.shape;
  const [columns] = b.shape;
  requireDepth(depth, a.shape, [b.shape[1], columns]);
  return withScratch((scratch, kernels) => {
    const [left, right] = [PlacedMatrix.of(scratch, a), PlacedMatrix.of(scratch, b)];
    factors?.forEach((factor, row) => kernels.rescale(right.rowAddress(row), 16 * depth, factor));
    return new PlacedMatrix(scratch, rows, columns).setTimesAdjoint(left, right).take();
  });
}

/** factor · A Aᴴ, at half the cost of a general product and exactly Hermitian. */
export function gram(matrix: ComplexMatrix, factor = 1): ComplexMatrix {
  return withScratch((scratch) => {
    const a = PlacedMatrix.of(scratch, matrix);
    return new PlacedMatrix(scratch, a.rows, a.rows).setGram(a, factor).take();
  });
}

function product<B extends ComplexMatrix | ComplexVector>(scratch: Scratch, a: PlacedMatrix, b: B): B {
  const right = PlacedMatrix.transposeOf(scratch, b);
  const result = new PlacedMatrix(scratch, a.rows, right.rows).setTimesTranspose(a, right).take();
  return (b.shape.length === 1 ? reshape(result, [a.rows]) : result) as B;
}

/** For what plugins can call. A kernel would read on past a real array, unchecked. A vector counts as one column. */
export function requireMatrix({ shape, data }: ComplexMatrix | ComplexVector): void {
  if (data.length !== 2 * shape[0] * (shape[1] ?? 1)) {
    throw new RangeError(`${data.length} numbers of shape ${formatShape(shape)} are not a complex matrix`);
  }
}

export function requireDepth(depth: number, left: Shape, right: Shape): void {
  if (depth !== right[0]) throw new RangeError(`cannot multiply ${formatShape(left)} by ${formatShape(right)}`);
}
