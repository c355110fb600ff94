/**
 * A Aᴴ from real products, for A = X + jY. With P = X Yᵀ and S = (X + Y)(X + Y)ᵀ it is S − P − Pᵀ + j (Pᵀ − P), which
 * takes three quarters of the usual arithmetic. Higham, "Stability of a Method for Multiplying Complex Matrices with
 * Three Real Matrix Multiplications" (1992).
 */
import { COMPLEX, plusProduct, zero } from '../exact/complex';
import { REAL } from '../exact/real';

/** Rows are packed in fours, column by column, so that a tile reads its values in order. */
const FOUR: usize = 4 * REAL;

/**
 * The lower triangle of A Aᴴ, for A of size × depth.
 *
 * @param padded `size`, rounded up to a multiple of 4
 * @param block how many columns are taken at a time
 * @param work room for padded · (2 · padded + 3 · block) real numbers
 */
export function lowerGram(
  c: usize,
  a: usize,
  size: usize,
  depth: usize,
  padded: usize,
  block: usize,
  work: usize,
): void {
  const outStride = padded * REAL, p = work, s = p + padded * outStride; // prettier-ignore
  const partBytes = padded * block * REAL, x = s + padded * outStride, y = x + partBytes, sum = y + partBytes; // prettier-ignore
  memory.fill(work, 0, x - work);
  for (let first: usize = 0; first < depth; first += block) {
    const count = min(block, depth - first), stride = count * REAL; // prettier-ignore
    for (let i: usize = 0; i < padded; i++) {
      const row = a + (min(i, size - 1) * depth + first) * COMPLEX;
      split(x + (i & ~3) * stride + (i & 3) * REAL, partBytes, row, count);
    }
    for (let i: usize = 0; i < padded; i += 4) {
      for (let j: usize = 0; j < padded; j += 4) {
        addTile(p + i * outStride + j * REAL, outStride, x + i * stride, y + j * stride, count);
      }
      for (let j: usize = 0; j <= i; j += 4) {
        addTile(s + i * outStride + j * REAL, outStride, sum + i * stride, sum + j * stride, count);
      }
    }
  }
  for (let i: usize = 0; i < size; i++) {
    for (let j: usize = 0; j <= i; j++) {
      const at = i * outStride + j * REAL, own = load<f64>(p + at), mirrored = load<f64>(p + j * outStride + i * REAL); // prettier-ignore
      v128.store(c + (i * size + j) * COMPLEX, f64x2(load<f64>(s + at) - own - mirrored, mirrored - own));
    }
  }
}

/** Writes a row's real parts, its imaginary parts and their sums, `partBytes` apart. */
function split(to: usize, partBytes: usize, row: usize, count: usize): void {
  for (const end = row + count * COMPLEX; row < end; row += COMPLEX, to += FOUR) {
    const re = load<f64>(row), im = load<f64>(row, REAL); // prettier-ignore
    store<f64>(to, re);
    store<f64>(to + partBytes, im);
    store<f64>(to + 2 * partBytes, re + im);
  }
}

/** Adds the products of four packed rows of A and four of B. */
function addTile(c: usize, outStride: usize, a: usize, b: usize, count: usize): void {
  let left0 = zero(), left1 = zero(), left2 = zero(), left3 = zero(); // prettier-ignore
  let right0 = zero(), right1 = zero(), right2 = zero(), right3 = zero(); // prettier-ignore
  for (const end = a + count * FOUR; a < end; a += FOUR, b += FOUR) {
    const left = v128.load(b), right = v128.load(b, 2 * REAL); // prettier-ignore
    let own = v128.load64_splat(a);
    left0 = plusProduct(left0, own, left);
    right0 = plusProduct(right0, own, right);
    own = v128.load64_splat(a, REAL);
    left1 = plusProduct(left1, own, left);
    right1 = plusProduct(right1, own, right);
    own = v128.load64_splat(a, 2 * REAL);
    left2 = plusProduct(left2, own, left);
    right2 = plusProduct(right2, own, right);
    own = v128.load64_splat(a, 3 * REAL);
    left3 = plusProduct(left3, own, left);
    right3 = plusProduct(right3, own, right);
  }
  addFour(c, left0, right0);
  addFour(c + outStride, left1, right1);
  addFour(c + 2 * outStride, left2, right2);
  addFour(c + 3 * outStride, left3, right3);
}

function addFour(to: usize, left: v128, right: v128): void {
  v128.store(to, f64x2.add(v128.load(to), left));
  v128.store(to, f64x2.add(v128.load(to, 2 * REAL), right), 2 * REAL);
}
