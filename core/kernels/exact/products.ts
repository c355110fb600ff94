import { COMPLEX, dot, joined, loadIm, loadRe, plusProduct, scaled, zero } from './complex';

/** So much of B stays in the second-level cache while all of A passes by. */
const PANEL_BYTES: usize = 1 << 18;
/** A transposition moves this many rows at a time, so that it fills each cache line that it writes. */
const BAND_ROWS: usize = 8;

/** C = A Bᵀ, for A of rows × depth and B of columns × depth. */
export function timesTranspose(c: usize, a: usize, b: usize, rows: usize, columns: usize, depth: usize): void {
  rowProducts(c, a, b, rows, columns, depth, 1, false);
}

/** C = A Bᴴ, with the same shapes. */
export function timesAdjoint(c: usize, a: usize, b: usize, rows: usize, columns: usize, depth: usize): void {
  rowProducts(c, a, b, rows, columns, depth, -1, false);
}

/** The lower triangle of A Bᴴ, for A and B of size × depth. */
export function lowerTimesAdjoint(c: usize, a: usize, b: usize, size: usize, depth: usize): void {
  rowProducts(c, a, b, size, size, depth, -1, true);
}

/** C = A Bᵀ, or A Bᴴ if `sign` is −1. With `lowerOnly`, what lies above the diagonal is left undefined. */
function rowProducts(
  c: usize,
  a: usize,
  b: usize,
  rows: usize,
  columns: usize,
  depth: usize,
  sign: f64,
  lowerOnly: bool,
): void {
  const stride = depth * COMPLEX, outStride = columns * COMPLEX; // prettier-ignore
  const panel = max<usize>(2, (PANEL_BYTES / max(stride, COMPLEX)) & ~1);
  for (let first: usize = 0; first + 1 < columns; first += panel) {
    for (let i: usize = lowerOnly ? first : 0; i + 1 < rows; i += 2) {
      const end = min(first + panel, lowerOnly ? i + 2 : columns);
      for (let j = first; j + 1 < end; j += 2) {
        tile(c + i * outStride + j * COMPLEX, outStride, a + i * stride, b + j * stride, stride, sign);
      }
    }
  }
  for (let i: usize = 0; i < rows; i++) {
    for (let j: usize = i == (rows & ~1) ? 0 : columns & ~1; j < columns; j++) {
      v128.store(c + i * outStride + j * COMPLEX, dot(b + j * stride, a + i * stride, stride, sign));
    }
  }
}

/** Two rows of A by two of B: eight sums that do not wait on one another, from six loads a step. */
function tile(c: usize, outStride: usize, a: usize, b: usize, stride: usize, sign: f64): void {
  let re00 = zero(), im00 = zero(), re01 = zero(), im01 = zero(); // prettier-ignore
  let re10 = zero(), im10 = zero(), re11 = zero(), im11 = zero(); // prettier-ignore
  for (const end = a + stride; a < end; a += COMPLEX, b += COMPLEX) {
    const upper = v128.load(a), lower = v128.load(a + stride); // prettier-ignore
    let part = loadRe(b);
    re00 = plusProduct(re00, part, upper);
    re10 = plusProduct(re10, part, lower);
    part = loadIm(b);
    im00 = plusProduct(im00, part, upper);
    im10 = plusProduct(im10, part, lower);
    part = loadRe(b + stride);
    re01 = plusProduct(re01, part, upper);
    re11 = plusProduct(re11, part, lower);
    part = loadIm(b + stride);
    im01 = plusProduct(im01, part, upper);
    im11 = plusProduct(im11, part, lower);
  }
  v128.store(c, joined(re00, scaled(im00, sign)));
  v128.store(c, joined(re01, scaled(im01, sign)), COMPLEX);
  v128.store(c + outStride, joined(re10, scaled(im10, sign)));
  v128.store(c + outStride, joined(re11, scaled(im11, sign)), COMPLEX);
}

/** Writes Aᵀ, or Aᴴ if `sign` is −1, for A of rows × columns. */
export function transpose(to: usize, a: usize, rows: usize, columns: usize, sign: f64): void {
  const signs = f64x2(1, sign);
  for (let top: usize = 0; top < rows; top += BAND_ROWS) {
    const bytes = min(BAND_ROWS, rows - top) * COMPLEX;
    for (let j: usize = 0; j < columns; j++) {
      let from = a + (top * columns + j) * COMPLEX;
      let at = to + (j * rows + top) * COMPLEX;
      for (const end = at + bytes; at < end; at += COMPLEX, from += columns * COMPLEX) {
        v128.store(at, f64x2.mul(v128.load(from), signs));
      }
    }
  }
}
