import { complexArray, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';

/** The Hermitian matrix with this first column, in full, to check the fast forms against. */
export function toeplitzMatrix({ shape: [size], data: lags }: ComplexVector): ComplexMatrix {
  const result = complexArray([size, size]);
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = 0; j < size; j++, at += 2) {
      result.data[at] = lags[2 * Math.abs(i - j)];
      result.data[at + 1] = Math.sign(i - j) * lags[2 * Math.abs(i - j) + 1];
    }
  }
  return result;
}
