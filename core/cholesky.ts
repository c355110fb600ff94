import { complexArray, type ComplexMatrix, type ComplexVector } from './arrays.js';
import { adjoint } from './matrix.js';
import { solveTriangular } from './triangular.js';

/**
 * The lower triangular L with L Lᴴ = A, for a Hermitian A of which only the lower triangle is read.
 *
 * @returns undefined where A is not positive definite to working precision; the caller knows what that means
 */
export function cholesky({ shape: [size], data: a }: ComplexMatrix): ComplexMatrix | undefined {
  const result = complexArray([size, size]);
  const l = result.data;
  for (let i = 0; i < size; i++) {
    const rowI = 2 * i * size;
    for (let j = 0; j <= i; j++) {
      const rowJ = 2 * j * size;
      let re = a[rowI + 2 * j];
      let im = a[rowI + 2 * j + 1];
      for (let k = 0; k < 2 * j; k += 2) {
        re -= l[rowI + k] * l[rowJ + k] + l[rowI + k + 1] * l[rowJ + k + 1];
        im -= l[rowI + k + 1] * l[rowJ + k] - l[rowI + k] * l[rowJ + k + 1];
      }
      if (j < i) {
        l[rowI + 2 * j] = re / l[rowJ + 2 * j];
        l[rowI + 2 * j + 1] = im / l[rowJ + 2 * j];
      } else if (re > size * Number.EPSILON * Math.abs(a[rowI + 2 * i])) {
        l[rowI + 2 * i] = Math.sqrt(re);
      } else {
        return undefined;
      }
    }
  }
  return result;
}

/** Solves L Lᴴ X = B, given the factor L. */
export function solveCholesky<B extends ComplexMatrix | ComplexVector>(factor: ComplexMatrix, b: B): B {
  return solveTriangular('upper', adjoint(factor), solveTriangular('lower', factor, b));
}
