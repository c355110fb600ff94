import { addScaled, COMPLEX, joined, loadIm, loadRe, plusProduct, zero } from './complex';

const INDEX: usize = 4;

/** Each of `outputs` rows becomes Σ weights[t] · X[rows[t]] over the next `terms` values of t. */
export function mixRows(
  to: usize,
  outputs: usize,
  terms: usize,
  rows: usize,
  weights: usize,
  x: usize,
  columns: usize,
): void {
  const stride = columns * COMPLEX;
  for (; outputs > 0; outputs--, to += stride, rows += terms * INDEX, weights += terms * COMPLEX) {
    let column: usize = 0;
    for (; column + 4 * COMPLEX <= stride; column += 4 * COMPLEX) {
      mixFourColumns(to + column, terms, rows, weights, x + column, stride);
    }
    for (; column < stride; column += COMPLEX) {
      let byRe = zero(), byIm = zero(); // prettier-ignore
      for (let t: usize = 0; t < terms; t++) {
        const value = v128.load(x + column + load<usize>(rows + t * INDEX) * stride);
        byRe = plusProduct(byRe, loadRe(weights + t * COMPLEX), value);
        byIm = plusProduct(byIm, loadIm(weights + t * COMPLEX), value);
      }
      v128.store(to + column, joined(byRe, byIm));
    }
  }
}

function mixFourColumns(to: usize, terms: usize, rows: usize, weights: usize, x: usize, stride: usize): void {
  let re0 = zero(), im0 = zero(), re1 = zero(), im1 = zero(), re2 = zero(), im2 = zero(), re3 = zero(), im3 = zero(); // prettier-ignore
  for (const end = rows + terms * INDEX; rows < end; rows += INDEX, weights += COMPLEX) {
    const re = loadRe(weights), im = loadIm(weights), at = x + load<usize>(rows) * stride; // prettier-ignore
    let value = v128.load(at);
    re0 = plusProduct(re0, re, value);
    im0 = plusProduct(im0, im, value);
    value = v128.load(at, COMPLEX);
    re1 = plusProduct(re1, re, value);
    im1 = plusProduct(im1, im, value);
    value = v128.load(at, 2 * COMPLEX);
    re2 = plusProduct(re2, re, value);
    im2 = plusProduct(im2, im, value);
    value = v128.load(at, 3 * COMPLEX);
    re3 = plusProduct(re3, re, value);
    im3 = plusProduct(im3, im, value);
  }
  v128.store(to, joined(re0, im0));
  v128.store(to, joined(re1, im1), COMPLEX);
  v128.store(to, joined(re2, im2), 2 * COMPLEX);
  v128.store(to, joined(re3, im3), 3 * COMPLEX);
}

/** Adds left · rightᵀ, of rows × length, to a part of a matrix that has so many columns. */
export function addOuter(to: usize, columns: usize, left: usize, rows: usize, right: usize, length: usize): void {
  for (const end = left + rows * COMPLEX; left < end; left += COMPLEX, to += columns * COMPLEX) {
    addScaled(to, right, length * COMPLEX, v128.load(left));
  }
}
