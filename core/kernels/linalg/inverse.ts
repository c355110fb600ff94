import { COMPLEX, conjugate, dot, scaled } from '../exact/complex';

/**
 * Turns a Cholesky factor L into (L Lᴴ)⁻¹, at a third of the cost of solving for the identity.
 *
 * @param work room for the matrix. Its rows get the columns of L⁻¹, from the diagonal on.
 */
export function invertFromCholesky(a: usize, size: usize, work: usize): void {
  const stride = size * COMPLEX;
  for (let i: usize = 0; i < size; i++) {
    const row = a + i * stride, reciprocal = 1 / load<f64>(row + i * COMPLEX); // prettier-ignore
    for (let j: usize = 0; j < i; j++) {
      const known = work + j * (stride + COMPLEX), bytes = (i - j) * COMPLEX; // prettier-ignore
      v128.store(known + bytes, scaled(dot(row + j * COMPLEX, known, bytes, 1), -reciprocal));
    }
    v128.store(work + i * (stride + COMPLEX), f64x2(reciprocal, 0));
  }
  for (let i: usize = 0; i < size; i++) {
    const from = work + i * COMPLEX;
    for (let j: usize = 0; j <= i; j++) {
      const value = dot(from + i * stride, from + j * stride, stride - i * COMPLEX, -1);
      v128.store(a + j * stride + i * COMPLEX, conjugate(value));
      v128.store(a + i * stride + j * COMPLEX, value);
    }
  }
}
