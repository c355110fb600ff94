/** Lanczos's iteration on the real form of a Hermitian Toeplitz matrix, whose vector v stands for v + j J v. */
import { COMPLEX } from '../exact/complex';
import { addRealScaled, get, REAL, realDot, rescale, set } from '../exact/real';

/** Writes factor · (v + j J v), where J reverses. */
export function fromRealForm(to: usize, v: usize, size: i32, factor: f64): void {
  for (let i = 0; i < size; i++) {
    v128.store(to + <usize>i * COMPLEX, f64x2(factor * get(v, i), factor * get(v, size - 1 - i)));
  }
}

/**
 * Appends to the orthonormal rows 0 … `last` what lies outside them of the real part of `product`, which is the matrix
 * times the last row. Fills in that row of the tridiagonal matrix.
 */
export function lanczosStep(basis: usize, last: i32, size: i32, product: usize, diagonal: usize, off: usize): void {
  const stride = <usize>size * REAL, v = basis + <usize>last * stride, next = v + stride; // prettier-ignore
  for (let i = 0; i < size; i++) set(next, i, get(product, 2 * i));
  if (last > 0) addRealScaled(next, v - stride, stride, -get(off, last - 1));
  set(diagonal, last, realDot(v, next, stride));
  addRealScaled(next, v, stride, -get(diagonal, last));
  // Rounding would bring back the vectors that have converged.
  for (let row = basis; row < next; row += stride) addRealScaled(next, row, stride, -realDot(row, next, stride));
  set(off, last, sqrt(realDot(next, next, stride)));
  rescale(next, stride, 1 / get(off, last));
}

/** Σₖ shares[k] · rows[k], for real rows. */
export function combineRealRows(to: usize, shares: usize, rows: usize, count: i32, size: usize): void {
  const stride = size * REAL;
  memory.fill(to, 0, stride);
  for (let k = 0; k < count; k++, rows += stride) addRealScaled(to, rows, stride, get(shares, k));
}
