import { complexArray, formatShape, reshape, type ComplexMatrix, type ComplexVector } from './arrays.js';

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

function flip({ shape: [rows, columns], data }: ComplexMatrix, imaginarySign: 1 | -1): ComplexMatrix {
  const result = complexArray([columns, rows]);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      result.data[2 * (j * rows + i)] = data[2 * (i * columns + j)];
      result.data[2 * (j * rows + i) + 1] = imaginarySign * data[2 * (i * columns + j) + 1];
    }
  }
  return result;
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

/** Applies a function of matrices to a matrix, or to a vector as one column. */
export function onColumns<B extends ComplexMatrix | ComplexVector>(
  b: B,
  apply: (b: ComplexMatrix) => ComplexMatrix,
): B {
  if (b.shape.length === 2) return apply(b as ComplexMatrix) as B;
  const result = apply(reshape(b, [b.shape[0], 1]));
  return reshape(result, [result.shape[0]]) as B;
}

/** A B, or A b for a vector. */
export function multiply<B extends ComplexMatrix | ComplexVector>(a: ComplexMatrix, b: B): B {
  return onColumns(b, (matrix) => multiplyByAdjoint(a, adjoint(matrix)));
}

/** Aᴴ B, or Aᴴ b for a vector. */
export function adjointMultiply<B extends ComplexMatrix | ComplexVector>(a: ComplexMatrix, b: B): B {
  return multiply(adjoint(a), b);
}

/** A Bᴴ. Both factors are read along their rows, so every other product is built on this one. */
export function multiplyByAdjoint(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  if (a.shape[1] !== b.shape[1]) {
    throw new RangeError(`cannot multiply ${formatShape(a.shape)} by ${formatShape(b.shape.toReversed())}`);
  }
  return rowProducts(a, b, false);
}

/** A Aᴴ, at half the cost of a general product and exactly Hermitian. */
export function gram(a: ComplexMatrix): ComplexMatrix {
  const result = rowProducts(a, a, true);
  const {
    shape: [size],
    data,
  } = result;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      data[2 * (j * size + i)] = data[2 * (i * size + j)];
      data[2 * (j * size + i) + 1] = -data[2 * (i * size + j) + 1];
    }
  }
  return result;
}

/** Works on 2 × 2 results at a time, which halves the loads. At an odd edge the last row serves twice. */
function rowProducts(a: ComplexMatrix, b: ComplexMatrix, lowerOnly: boolean): ComplexMatrix {
  const [rows, columns, stride] = [a.shape[0], b.shape[0], 2 * a.shape[1]];
  const result = complexArray([rows, columns]);
  const [x, y, z] = [a.data, b.data, result.data];
  for (let i = 0; i < rows; i += 2) {
    const nextI = Math.min(i + 1, rows - 1);
    for (let j = 0; j < (lowerOnly ? i + 1 : columns); j += 2) {
      const nextJ = Math.min(j + 1, columns - 1);
      const x0 = i * stride, x1 = nextI * stride, y0 = j * stride, y1 = nextJ * stride; // prettier-ignore
      let re00 = 0, im00 = 0, re01 = 0, im01 = 0, re10 = 0, im10 = 0, re11 = 0, im11 = 0; // prettier-ignore
      for (let k = 0; k < stride; k += 2) {
        const ar = x[x0 + k], ai = x[x0 + k + 1], br = x[x1 + k], bi = x[x1 + k + 1]; // prettier-ignore
        const cr = y[y0 + k], ci = y[y0 + k + 1], dr = y[y1 + k], di = y[y1 + k + 1]; // prettier-ignore
        re00 += ar * cr + ai * ci;
        im00 += ai * cr - ar * ci;
        re01 += ar * dr + ai * di;
        im01 += ai * dr - ar * di;
        re10 += br * cr + bi * ci;
        im10 += bi * cr - br * ci;
        re11 += br * dr + bi * di;
        im11 += bi * dr - br * di;
      }
      z[2 * (i * columns + j)] = re00;
      z[2 * (i * columns + j) + 1] = im00;
      z[2 * (i * columns + nextJ)] = re01;
      z[2 * (i * columns + nextJ) + 1] = im01;
      z[2 * (nextI * columns + j)] = re10;
      z[2 * (nextI * columns + j) + 1] = im10;
      z[2 * (nextI * columns + nextJ)] = re11;
      z[2 * (nextI * columns + nextJ) + 1] = im11;
    }
  }
  return result;
}
