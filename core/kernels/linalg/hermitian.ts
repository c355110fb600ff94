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
  for (let i: usize = 0, row = a; i < bytes; i += COMPLEX, row += stride) {
    const own = v128.load(v + i), turned = f64x2.neg(timesJ(own)); // prettier-ignore
    let byRe = f64x2.mul(loadRe(row + i), own), byIm = zero(); // prettier-ignore
    for (let j: usize = 0; j < i; j += COMPLEX) {
      const re = loadRe(row + j), im = loadIm(row + j), other = v128.load(v + j); // prettier-ignore
      byRe = plusProduct(byRe, re, other);
      byIm = plusProduct(byIm, im, other);
      v128.store(w + j, plusProduct(plusProduct(v128.load(w + j), re, own), im, turned));
    }
    v128.store(w + i, joined(byRe, byIm));
  }
  addRealScaled(w, v, bytes, -realDot(v, w, bytes) / 2);
  for (let i: usize = 0, row = a; i < bytes; i += COMPLEX, row += stride) {
    const ownV = v128.load(v + i), turnedV = f64x2.neg(timesJ(ownV)); // prettier-ignore
    const ownW = v128.load(w + i), turnedW = f64x2.neg(timesJ(ownW)); // prettier-ignore
    for (let j: usize = 0; j <= i; j += COMPLEX) {
      const first = plusProduct(f64x2.mul(loadRe(w + j), ownV), loadIm(w + j), turnedV);
      const second = plusProduct(f64x2.mul(loadRe(v + j), ownW), loadIm(v + j), turnedW);
      v128.store(row + j, f64x2.sub(v128.load(row + j), f64x2.add(first, second)));
    }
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
