/**
 * Stockham's self-sorting FFT, by decimation in frequency. A pass of radix r splits each transform into r shorter ones
 * that lie interleaved, so transforms that are interleaved from the start, as along an inner axis, cost nothing more.
 */
import { COMPLEX, dot, loadIm, loadRe, plusProduct, scaled, swapped, times } from './complex';

const SIN_60 = 0.8660254037844386;
const COS_72 = 0.30901699437494745, SIN_72 = 0.9510565162951535; // prettier-ignore
const COS_144 = -0.8090169943749475, SIN_144 = 0.5877852522924731; // prettier-ignore

/**
 * Transforms the middle axis of blocks × length × lines in place, for a length with no prime factor above 5.
 *
 * @param twiddles exp(−j 2π k / length) for each k
 * @param work room for one block
 * @param sign of the exponent: −1 forwards, and +1 for the inverse without its factor
 */
export function fft(
  x: usize,
  blocks: usize,
  length: usize,
  lines: usize,
  twiddles: usize,
  work: usize,
  sign: f64,
): void {
  const bytes = length * lines * COMPLEX;
  const turn = f64x2(-sign, sign); // times a swapped number, this is that number times sign · j
  for (const end = x + blocks * bytes; x < end; x += bytes) {
    let from = x, to = work; // prettier-ignore
    for (let done: usize = 1; done < length;) {
      const rest = length / done;
      const radix: usize = rest % 4 == 0 ? 4 : rest % 2 == 0 ? 2 : rest % 3 == 0 ? 3 : 5;
      const run = done * lines * COMPLEX, part = bytes / radix, step = done * COMPLEX; // prettier-ignore
      if (radix == 4) passOfFour(to, from, part, run, twiddles, step, turn);
      else if (radix == 2) passOfTwo(to, from, part, run, twiddles, step, turn);
      else if (radix == 3) passOfThree(to, from, part, run, twiddles, step, turn);
      else passOfFive(to, from, part, run, twiddles, step, turn);
      const written = to;
      to = from;
      from = written;
      done *= radix;
    }
    if (from != x) memory.copy(x, from, bytes);
  }
}

/** z times sign · j */
function turned(z: v128, turn: v128): v128 {
  return f64x2.mul(swapped(z), turn);
}

/** z times the twiddle factor at offset w, conjugated for the inverse. The factor at 0 is 1, and a last pass has no other. */
function twiddled(z: v128, twiddles: usize, w: usize, turn: v128): v128 {
  if (w == 0) return z;
  const at = twiddles + w;
  return f64x2.sub(f64x2.mul(z, loadRe(at)), f64x2.mul(swapped(z), f64x2.mul(loadIm(at), turn)));
}

// In each pass, the inputs of a butterfly lie `part` apart and its outputs `run` apart. A run shares its twiddles.

function passOfTwo(to: usize, from: usize, part: usize, run: usize, twiddles: usize, step: usize, turn: v128): void {
  for (let w: usize = 0, last = from + part; from < last; w += step, to += run) {
    for (const end = from + run; from < end; from += COMPLEX, to += COMPLEX) {
      const a = v128.load(from), b = v128.load(from + part); // prettier-ignore
      v128.store(to, f64x2.add(a, b));
      v128.store(to + run, twiddled(f64x2.sub(a, b), twiddles, w, turn));
    }
  }
}

function passOfThree(to: usize, from: usize, part: usize, run: usize, twiddles: usize, step: usize, turn: v128): void {
  for (let w: usize = 0, last = from + part; from < last; w += step, to += 2 * run) {
    for (const end = from + run; from < end; from += COMPLEX, to += COMPLEX) {
      const a = v128.load(from), b = v128.load(from + part), c = v128.load(from + 2 * part); // prettier-ignore
      const sum = f64x2.add(b, c);
      const even = f64x2.sub(a, scaled(sum, 0.5)), odd = turned(scaled(f64x2.sub(b, c), SIN_60), turn); // prettier-ignore
      v128.store(to, f64x2.add(a, sum));
      v128.store(to + run, twiddled(f64x2.add(even, odd), twiddles, w, turn));
      v128.store(to + 2 * run, twiddled(f64x2.sub(even, odd), twiddles, 2 * w, turn));
    }
  }
}

function passOfFour(to: usize, from: usize, part: usize, run: usize, twiddles: usize, step: usize, turn: v128): void {
  for (let w: usize = 0, last = from + part; from < last; w += step, to += 3 * run) {
    const re1 = loadRe(twiddles + w), im1 = f64x2.mul(loadIm(twiddles + w), turn); // prettier-ignore
    const re2 = loadRe(twiddles + 2 * w), im2 = f64x2.mul(loadIm(twiddles + 2 * w), turn); // prettier-ignore
    const re3 = loadRe(twiddles + 3 * w), im3 = f64x2.mul(loadIm(twiddles + 3 * w), turn); // prettier-ignore
    for (const end = from + run; from < end; from += COMPLEX, to += COMPLEX) {
      const a = v128.load(from), b = v128.load(from + part); // prettier-ignore
      const c = v128.load(from + 2 * part), d = v128.load(from + 3 * part); // prettier-ignore
      const evenSum = f64x2.add(a, c), even = f64x2.sub(a, c); // prettier-ignore
      const oddSum = f64x2.add(b, d), odd = turned(f64x2.sub(b, d), turn); // prettier-ignore
      const x1 = f64x2.add(even, odd), x2 = f64x2.sub(evenSum, oddSum), x3 = f64x2.sub(even, odd); // prettier-ignore
      v128.store(to, f64x2.add(evenSum, oddSum));
      v128.store(to + run, f64x2.sub(f64x2.mul(x1, re1), f64x2.mul(swapped(x1), im1)));
      v128.store(to + 2 * run, f64x2.sub(f64x2.mul(x2, re2), f64x2.mul(swapped(x2), im2)));
      v128.store(to + 3 * run, f64x2.sub(f64x2.mul(x3, re3), f64x2.mul(swapped(x3), im3)));
    }
  }
}

function passOfFive(to: usize, from: usize, part: usize, run: usize, twiddles: usize, step: usize, turn: v128): void {
  for (let w: usize = 0, last = from + part; from < last; w += step, to += 4 * run) {
    for (const end = from + run; from < end; from += COMPLEX, to += COMPLEX) {
      const a = v128.load(from), b = v128.load(from + part), c = v128.load(from + 2 * part); // prettier-ignore
      const d = v128.load(from + 3 * part), e = v128.load(from + 4 * part); // prettier-ignore
      const outerSum = f64x2.add(b, e), outer = turned(f64x2.sub(b, e), turn); // prettier-ignore
      const innerSum = f64x2.add(c, d), inner = turned(f64x2.sub(c, d), turn); // prettier-ignore
      const even1 = f64x2.add(a, blend(outerSum, COS_72, innerSum, COS_144)), odd1 = blend(outer, SIN_72, inner, SIN_144); // prettier-ignore
      const even2 = f64x2.add(a, blend(outerSum, COS_144, innerSum, COS_72)), odd2 = blend(outer, SIN_144, inner, -SIN_72); // prettier-ignore
      v128.store(to, f64x2.add(a, f64x2.add(outerSum, innerSum)));
      v128.store(to + run, twiddled(f64x2.add(even1, odd1), twiddles, w, turn));
      v128.store(to + 2 * run, twiddled(f64x2.add(even2, odd2), twiddles, 2 * w, turn));
      v128.store(to + 3 * run, twiddled(f64x2.sub(even2, odd2), twiddles, 3 * w, turn));
      v128.store(to + 4 * run, twiddled(f64x2.sub(even1, odd1), twiddles, 4 * w, turn));
    }
  }
}

function blend(a: v128, shareOfA: f64, b: v128, shareOfB: f64): v128 {
  return plusProduct(scaled(a, shareOfA), b, f64x2.splat(shareOfB));
}

/** Multiplies the middle axis of blocks × length × lines by `factor` · values, which are conjugated if `sign` is −1. */
export function multiplyValues(
  x: usize,
  blocks: usize,
  length: usize,
  lines: usize,
  values: usize,
  factor: f64,
  sign: f64,
): void {
  const factors = f64x2(factor, sign * factor), last = values + length * COMPLEX; // prettier-ignore
  for (; blocks > 0; blocks--) {
    if (lines == 1) {
      for (let at = values; at < last; at += COMPLEX, x += COMPLEX) {
        v128.store(x, times(f64x2.mul(v128.load(at), factors), v128.load(x)));
      }
      continue;
    }
    for (let at = values; at < last; at += COMPLEX) {
      const value = f64x2.mul(v128.load(at), factors);
      for (const end = x + lines * COMPLEX; x < end; x += COMPLEX) v128.store(x, times(value, v128.load(x)));
    }
  }
}

/** Σₚ weights[k, p] · x[k mod length, p] for each of `count` bins k, which are written `outStride` apart. */
export function joinParts(
  to: usize,
  outStride: usize,
  count: usize,
  x: usize,
  length: usize,
  parts: usize,
  weights: usize,
): void {
  const stride = parts * COMPLEX;
  for (let k: usize = 0; k < count; k++, to += outStride, weights += stride) {
    v128.store(to, dot(weights, x + (k % length) * stride, stride, 1));
  }
}
