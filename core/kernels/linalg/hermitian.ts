/** A Hermitian A as unit · Q D T Dᴴ Qᴴ, with T real tridiagonal, D diagonal phases and Q a product of reflections. */
import {
  COMPLEX,
  conjugate,
  joined,
  loadIm,
  loadRe,
  plusProduct,
  powerOf,
  scaled,
  times,
  timesJ,
  zero,
} from '../exact/complex';
import { makeReflector, reflect } from './householder';
import { addRealScaled, get, realDot, set, toUnitScale } from '../exact/real';

/**
 * Reads the lower triangle, clears one row after another from the last, and gives the unit. Each row is left with its
 * reflector, and D on the diagonal.
 *
 * @param work room for a row
 */
export function reduceHermitian(a: usize, size: i32, diagonal: usize, off: usize, work: usize): f64 {
  const stride = <usize>size * COMPLEX;
  const unit = toUnitScale(a, <usize>size * stride);
  let phase = f64x2(1, 0);
  for (let i = size - 1; i >= 0; i--) {
    const row = a + <usize>i * stride, bytes = <usize>i * COMPLEX; // prettier-ignore
    set(diagonal, i, load<f64>(row + bytes));
    v128.store(row + bytes, phase);
    if (i == 0) break;
    for (let at = row; at < row + bytes; at += COMPLEX) v128.store(at, conjugate(v128.load(at)));
    const kept = makeReflector(row, bytes, row + bytes - COMPLEX);
    reflectLeadingBlock(a, stride, row, bytes, work);
    const magnitude = sqrt(powerOf(kept));
    set(off, i - 1, magnitude);
    if (magnitude > f64.EPSILON * f64.EPSILON) phase = times(phase, scaled(kept, 1 / magnitude));
  }
  return unit;
}

/** B ← H B H = B − v wᴴ − w vᴴ, with w = B v − (vᴴ B v / 2) v, on the lower triangle of the leading block B. */
function reflectLeadingBlock(a: usize, stride: usize, v: usize, bytes: usize, w: usize): void {
  // Rows are taken in pairs, which share their loads. An odd first row holds only its diagonal value.
  const first = bytes & COMPLEX;
  if (first) v128.store(w, f64x2.mul(loadRe(a), v128.load(v)));
  for (let i = first; i < bytes; i += 2 * COMPLEX) addRowProducts(w, a + (i / COMPLEX) * stride, stride, v, i);
  addRealScaled(w, v, bytes, -realDot(v, w, bytes) / 2);
  if (first) store<f64>(a, load<f64>(a) - 2 * realDot(v, w, COMPLEX));
  for (let i = first; i < bytes; i += 2 * COMPLEX) updateRows(a + (i / COMPLEX) * stride, stride, v, w, i);
}

/** The share of w = B v that comes from two rows of the triangle. The upper one has its diagonal at `i`. */
function addRowProducts(w: usize, upper: usize, stride: usize, v: usize, i: usize): void {
  const lower = upper + stride, between = v128.load(lower + i); // prettier-ignore
  const own0 = v128.load(v + i), turned0 = f64x2.neg(timesJ(own0)); // prettier-ignore
  const own1 = v128.load(v + i, COMPLEX), turned1 = f64x2.neg(timesJ(own1)); // prettier-ignore
  let byRe0 = plusProduct(times(conjugate(between), own1), loadRe(upper + i), own0), byIm0 = zero(); // prettier-ignore
  let byRe1 = plusProduct(times(between, own0), loadRe(lower + i + COMPLEX), own1), byIm1 = zero(); // prettier-ignore
  for (let j: usize = 0; j < i; j += COMPLEX) {
    const other = v128.load(v + j), re0 = loadRe(upper + j), im0 = loadIm(upper + j); // prettier-ignore
    byRe0 = plusProduct(byRe0, re0, other);
    byIm0 = plusProduct(byIm0, im0, other);
    const sum = plusProduct(plusProduct(v128.load(w + j), re0, own0), im0, turned0);
    const re1 = loadRe(lower + j), im1 = loadIm(lower + j); // prettier-ignore
    byRe1 = plusProduct(byRe1, re1, other);
    byIm1 = plusProduct(byIm1, im1, other);
    v128.store(w + j, plusProduct(plusProduct(sum, re1, own1), im1, turned1));
  }
  v128.store(w + i, joined(byRe0, byIm0));
  v128.store(w + i, joined(byRe1, byIm1), COMPLEX);
}

/** Subtracts v wᴴ + w vᴴ from the same two rows. It also changes the upper one's first value above the diagonal. */
function updateRows(upper: usize, stride: usize, v: usize, w: usize, i: usize): void {
  const v0 = v128.load(v + i), turnedV0 = f64x2.neg(timesJ(v0)), w0 = v128.load(w + i), turnedW0 = f64x2.neg(timesJ(w0)); // prettier-ignore
  const v1 = v128.load(v + i, COMPLEX), turnedV1 = f64x2.neg(timesJ(v1)); // prettier-ignore
  const w1 = v128.load(w + i, COMPLEX), turnedW1 = f64x2.neg(timesJ(w1)); // prettier-ignore
  for (let j: usize = 0, lower = upper + stride; j <= i + COMPLEX; j += COMPLEX) {
    let re = loadRe(w + j), im = loadIm(w + j); // prettier-ignore
    const first = plusProduct(f64x2.mul(re, v0), im, turnedV0), second = plusProduct(f64x2.mul(re, v1), im, turnedV1); // prettier-ignore
    re = loadRe(v + j);
    im = loadIm(v + j);
    v128.store(upper + j, f64x2.sub(v128.load(upper + j), plusProduct(plusProduct(first, re, w0), im, turnedW0)));
    v128.store(lower + j, f64x2.sub(v128.load(lower + j), plusProduct(plusProduct(second, re, w1), im, turnedW1)));
  }
}

/** From `count` real eigenvectors of T to complex ones of A, each a row. */
export function undoHermitianReduction(to: usize, from: usize, count: i32, reduced: usize, size: i32): void {
  const stride = <usize>size * COMPLEX;
  for (let k = 0; k < count; k++, to += stride) {
    for (let i = 0; i < size; i++) {
      const phase = v128.load(reduced + <usize>i * (stride + COMPLEX));
      v128.store(to + <usize>i * COMPLEX, scaled(phase, get(from, k * size + i)));
    }
    for (let i: usize = 1; i < <usize>size; i++) reflect(to, reduced + i * stride, i * COMPLEX);
  }
}

/** Makes a square matrix Hermitian, from its lower triangle times `factor`. */
export function mirrorLower(a: usize, size: usize, factor: f64): void {
  for (let i: usize = 0; i < size; i++) {
    let below = a + i * size * COMPLEX;
    for (let above = a + i * COMPLEX; above < below; above += size * COMPLEX, below += COMPLEX) {
      const value = scaled(v128.load(below), factor);
      v128.store(below, value);
      v128.store(above, conjugate(value));
    }
    v128.store(below, f64x2(load<f64>(below) * factor, 0));
  }
}
