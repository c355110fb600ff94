import { copy, type ComplexMatrix, type ComplexVector } from './arrays.js';
import { onColumns } from './matrix.js';

/** Solves T X = B by substitution. Only the named triangle of T is read. */
export function solveTriangular<B extends ComplexMatrix | ComplexVector>(
  triangle: 'lower' | 'upper',
  { shape: [size], data: t }: ComplexMatrix,
  b: B,
): B {
  return onColumns(b, (matrix) => {
    const result = copy(matrix);
    const x = result.data;
    const stride = 2 * matrix.shape[1];
    for (let step = 0; step < size; step++) {
      const i = triangle === 'lower' ? step : size - 1 - step;
      const firstSolved = triangle === 'lower' ? 0 : i + 1;
      for (let j = firstSolved; j < firstSolved + step; j++) {
        const re = t[2 * (i * size + j)];
        const im = t[2 * (i * size + j) + 1];
        for (let to = i * stride, from = j * stride; to < (i + 1) * stride; to += 2, from += 2) {
          x[to] -= re * x[from] - im * x[from + 1];
          x[to + 1] -= re * x[from + 1] + im * x[from];
        }
      }
      const re = t[2 * i * (size + 1)];
      const im = t[2 * i * (size + 1) + 1];
      const power = re * re + im * im;
      for (let at = i * stride; at < (i + 1) * stride; at += 2) {
        const real = x[at];
        x[at] = (real * re + x[at + 1] * im) / power;
        x[at + 1] = (x[at + 1] * re - real * im) / power;
      }
    }
    return result;
  });
}
