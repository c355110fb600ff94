/** Line arrays that are seen only at the `size` ascending marks of a ruler. The rulers lie one after another. */
import { addScaled, COMPLEX, dot, loadIm, loadRe, plusProduct, powerOf, scaled, timesJ } from '../exact/complex';
import { lowerTimesAdjoint, timesTranspose } from '../exact/products';
import { REAL, realDot, rescale } from '../exact/real';

const MARK: usize = 4;

/** A response with less than this share of its energy outside a span adds nothing to it. */
const DEPENDENT_SHARE = 1e-20;

function offsetOf(marks: usize, index: usize): usize {
  return load<usize>(marks + index * MARK) * COMPLEX;
}

/** The lower triangle of the covariance with these lags, plus the noise. */
export function covarianceAtMarks(to: usize, lags: usize, marks: usize, size: usize, noisePower: f64): void {
  for (let i: usize = 0; i < size; i++, to += size * COMPLEX) {
    const origin = lags + offsetOf(marks, i);
    for (let j: usize = 0; j < i; j++) v128.store(to + j * COMPLEX, v128.load(origin - offsetOf(marks, j)));
    v128.store(to + i * COMPLEX, f64x2(load<f64>(lags) + noisePower, 0));
  }
}

/** Adds each X[i, j] with j ≥ i, times `share`, to the sum at the lag marks[j] − marks[i]. */
export function addLagSums(sums: usize, x: usize, marks: usize, size: usize, share: f64): void {
  for (let i: usize = 0; i < size; i++, x += size * COMPLEX) {
    const origin = sums - offsetOf(marks, i);
    for (let j = i; j < size; j++) {
      const at = origin + offsetOf(marks, j);
      v128.store(at, f64x2.add(v128.load(at), scaled(v128.load(x + j * COMPLEX), share)));
    }
  }
}

/** The same for X = (u vᴴ + v uᴴ) / 2. */
export function addOuterLagSums(sums: usize, u: usize, v: usize, marks: usize, size: usize, share: f64): void {
  for (let i: usize = 0; i < size; i++) {
    const ownU = scaled(v128.load(u + i * COMPLEX), share / 2), turnedU = f64x2.neg(timesJ(ownU)); // prettier-ignore
    const ownV = scaled(v128.load(v + i * COMPLEX), share / 2), turnedV = f64x2.neg(timesJ(ownV)); // prettier-ignore
    const origin = sums - offsetOf(marks, i);
    for (let j = i; j < size; j++) {
      const first = plusProduct(f64x2.mul(loadRe(v + j * COMPLEX), ownU), loadIm(v + j * COMPLEX), turnedU);
      const second = plusProduct(f64x2.mul(loadRe(u + j * COMPLEX), ownV), loadIm(u + j * COMPLEX), turnedV);
      const at = origin + offsetOf(marks, j);
      v128.store(at, f64x2.add(v128.load(at), f64x2.add(first, second)));
    }
  }
}

/**
 * Adds share · |ψᵢᴴ ψⱼ|² to a real matrix, where ψ is a column of `responses` at the marks.
 *
 * @param work room for waves × (size + waves) complex numbers
 */
export function addSquaredOverlaps(
  to: usize,
  responses: usize,
  waves: usize,
  marks: usize,
  size: usize,
  share: f64,
  work: usize,
): void {
  for (let t: usize = 0; t < size; t++) {
    const row = responses + offsetOf(marks, t) * waves;
    for (let i: usize = 0; i < waves; i++) v128.store(work + (i * size + t) * COMPLEX, v128.load(row + i * COMPLEX));
  }
  const overlaps = work + waves * size * COMPLEX;
  lowerTimesAdjoint(overlaps, work, work, waves, size);
  for (let i: usize = 0; i < waves; i++) {
    for (let j: usize = 0; j <= i; j++) {
      const sum =
        load<f64>(to + (i * waves + j) * REAL) + share * powerOf(v128.load(overlaps + (i * waves + j) * COMPLEX));
      store<f64>(to + (i * waves + j) * REAL, sum);
      store<f64>(to + (j * waves + i) * REAL, sum);
    }
  }
}

/**
 * Appends to an orthonormal basis of `count` rows the part q of a response, at the marks, that lies outside it.
 * Where there is none, q is zero.
 */
export function extendBasis(basis: usize, count: usize, response: usize, marks: usize, size: usize): void {
  const stride = size * COMPLEX, q = basis + count * stride; // prettier-ignore
  for (let t: usize = 0; t < size; t++) v128.store(q + t * COMPLEX, v128.load(response + offsetOf(marks, t)));
  let left = <f64>size;
  // Where most of the response cancels, as between neighbouring angles, a second pass removes the rounding error.
  for (let pass = 0; pass < 2 && (pass == 0 || left < <f64>size / 4); pass++) {
    for (let row = basis; row < q; row += stride) addScaled(q, row, stride, f64x2.neg(dot(row, q, stride, -1)));
    left = realDot(q, q, stride);
  }
  rescale(q, stride, left < DEPENDENT_SHARE * <f64>size ? 0 : 1 / sqrt(left));
}

/**
 * With q the row that follows `count` others, and P′ = P + q qᴴ, P S P grows by the Hermitian part of (P + P′) S q qᴴ.
 * This writes (P + P′) S q.
 *
 * @param s S, or if `isSnapshot` the y of S = y yᴴ
 * @param work room for a row
 */
export function projectedGrowth(
  to: usize,
  basis: usize,
  count: usize,
  s: usize,
  isSnapshot: bool,
  size: usize,
  work: usize,
): void {
  const stride = size * COMPLEX, q = basis + count * stride; // prettier-ignore
  memory.fill(to, 0, stride);
  if (isSnapshot) {
    memory.fill(work, 0, stride);
    addScaled(work, s, stride, dot(s, q, stride, -1));
  } else {
    timesTranspose(work, s, q, size, 1, size);
  }
  for (let row = basis; row <= q; row += stride) {
    addScaled(to, row, stride, scaled(dot(row, work, stride, -1), row < q ? 2 : 1));
  }
}
