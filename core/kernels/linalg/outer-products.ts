import { addScaled, COMPLEX } from '../exact/complex';
import { REAL, realDot } from '../exact/real';

/** C ← C − Σᵢ aᵢ bᵢᵀ over `count` rows of A and of B, and writes the energy of each row of C. */
export function subtractOuterProducts(
  c: usize,
  energies: usize,
  rows: usize,
  columns: usize,
  a: usize,
  b: usize,
  count: usize,
): void {
  const stride = columns * COMPLEX;
  for (let row: usize = 0; row < rows; row++, c += stride) {
    for (let i: usize = 0; i < count; i++)
      addScaled(c, b + i * stride, stride, f64x2.neg(v128.load(a + (i * rows + row) * COMPLEX)));
    store<f64>(energies + row * REAL, realDot(c, c, stride));
  }
}
