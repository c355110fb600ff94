/**
 * QR steps with Wilkinson's shift on a real symmetric tridiagonal matrix at unit scale (Golub and Van Loan, "Matrix
 * Computations", section 8.3). `off[k]` joins rows k and k + 1, and is destroyed. The diagonal becomes the eigenvalues,
 * in no order. Each function gives false if it does not converge.
 */
import { plusProduct } from '../exact/complex';
import { get, REAL, set } from '../exact/real';

const MAX_SWEEPS = 60;
/** Below this, a square's reciprocal may overflow. */
const MIN_SQUARE = 1e-280;

/** The eigenvalues alone, by Pal, Walker and Kahan's form of the step, which takes no square roots. */
export function tridiagonalValues(diagonal: usize, off: usize, size: i32): bool {
  const negligible = roundingOf(diagonal, off, size);
  for (let k = 0; k + 1 < size; k++) set(off, k, get(off, k) * get(off, k));
  for (let last = size - 1, sweeps = 0; last > 0;) {
    const first = blockStart(off, last, negligible * negligible);
    if (first == last) {
      last--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS) return false;

    const shift = wilkinsonShift(diagonal, last, get(off, last - 1));
    let gamma = get(diagonal, first) - shift;
    let pivotSquare = gamma * gamma;
    let cosSquare = 1.0, sinSquare = 0.0; // prettier-ignore
    for (let k = first; k < last; k++) {
      const offSquare = get(off, k), next = get(diagonal, k + 1), lastCos = cosSquare, lastGamma = gamma; // prettier-ignore
      const lengthSquare = pivotSquare + offSquare;
      if (k > first) set(off, k - 1, sinSquare * lengthSquare);
      cosSquare = pivotSquare / lengthSquare;
      sinSquare = offSquare / lengthSquare;
      gamma = cosSquare * (next - shift) - sinSquare * lastGamma;
      set(diagonal, k, lastGamma + (next - gamma));
      if (pivotSquare > MIN_SQUARE) pivotSquare = gamma * gamma * (lengthSquare / pivotSquare);
      else pivotSquare = lastCos * offSquare;
    }
    set(off, last - 1, sinSquare * pivotSquare);
    set(diagonal, last, shift + gamma);
  }
  return true;
}

/** With the eigenvectors: `vectors` must start as zeros, and its row k then belongs to the eigenvalue k. */
export function diagonalizeTridiagonal(diagonal: usize, off: usize, size: i32, vectors: usize): bool {
  const negligible = roundingOf(diagonal, off, size);
  const stride = <usize>size * REAL;
  for (let k = 0; k < size; k++) set(vectors, k * (size + 1), 1);
  for (let last = size - 1, sweeps = 0; last > 0;) {
    const first = blockStart(off, last, negligible);
    if (first == last) {
      last--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS) return false;

    let x = get(diagonal, first) - wilkinsonShift(diagonal, last, get(off, last - 1) * get(off, last - 1));
    let bulge = get(off, first);
    for (let k = first; k < last; k++) {
      const length = sqrt(x * x + bulge * bulge);
      const c = length == 0 ? 1 : x / length, s = length == 0 ? 0 : bulge / length; // prettier-ignore
      if (k > first) set(off, k - 1, length);
      const gap = get(diagonal, k + 1) - get(diagonal, k);
      const moved = s * (s * gap + 2 * c * get(off, k));
      set(diagonal, k, get(diagonal, k) + moved);
      set(diagonal, k + 1, get(diagonal, k + 1) - moved);
      x = c * s * gap + (c * c - s * s) * get(off, k);
      set(off, k, x);
      if (k + 1 < last) {
        bulge = s * get(off, k + 1);
        set(off, k + 1, c * get(off, k + 1));
      }
      rotateRows(vectors + <usize>k * stride, stride, c, s);
    }
  }
  return true;
}

function roundingOf(diagonal: usize, off: usize, size: i32): f64 {
  let norm = 0.0;
  for (let k = 0; k < size; k++) norm = max(norm, max(abs(get(diagonal, k)), k > 0 ? abs(get(off, k - 1)) : 0));
  return f64.EPSILON * norm;
}

/** The first row of the unbroken block that ends at `last`. */
function blockStart(off: usize, last: i32, negligible: f64): i32 {
  let first = last;
  while (first > 0 && !(abs(get(off, first - 1)) <= negligible)) first--;
  return first;
}

/** The eigenvalue of the last 2 × 2 block that is nearer to its corner. */
function wilkinsonShift(diagonal: usize, last: i32, offSquare: f64): f64 {
  const half = (get(diagonal, last - 1) - get(diagonal, last)) / 2;
  return get(diagonal, last) - offSquare / (half + copysign(sqrt(half * half + offSquare), half));
}

/** Rotates a row and the next. */
function rotateRows(at: usize, stride: usize, c: f64, s: f64): void {
  const cos = f64x2.splat(c), sin = f64x2.splat(s), minusSin = f64x2.splat(-s); // prettier-ignore
  for (const end = at + (stride & ~REAL); at < end; at += 2 * REAL) {
    const upper = v128.load(at), lower = v128.load(at + stride); // prettier-ignore
    v128.store(at, plusProduct(f64x2.mul(cos, upper), sin, lower));
    v128.store(at + stride, plusProduct(f64x2.mul(cos, lower), minusSin, upper));
  }
  if (stride & REAL) {
    const upper = load<f64>(at), lower = load<f64>(at + stride); // prettier-ignore
    store<f64>(at, c * upper + s * lower);
    store<f64>(at + stride, c * lower - s * upper);
  }
}
