import { COMPLEX, joined, plusProduct, scaled, times, timesJ, zero } from '../exact/complex';
import { REAL } from '../exact/real';

/** For one distance x from a row's centre: cos, sin, x · cos and x · sin. */
export const ENTRY: usize = 4 * REAL;
/** A tone's phasors: at the last sample relative to the centre, from a sample to the one before, and at the centre. */
export const TONE: usize = 3 * COMPLEX;

/**
 * Σ x[n] exp(j 2π t n) and its derivative by t, as tones × 2 × rows. It takes the rows from `foldRows`, which meet only
 * real factors, and that halves the work.
 *
 * @param centre the n at a row's centre
 * @param tables room for 2 · (length + 1) real numbers a tone
 */
export function sumsAndSlopes(
  to: usize,
  x: usize,
  rows: usize,
  length: usize,
  centre: f64,
  tones: usize,
  count: usize,
  tables: usize,
): void {
  const stride = length * COMPLEX, tableBytes = ((length + 1) / 2) * ENTRY, half = rows * COMPLEX; // prettier-ignore
  for (let t: usize = 0; t < count; t++) fillTable(tables + t * tableBytes, length, tones + t * TONE);
  for (let row: usize = 0; row < rows; row += 2) {
    // An odd last row is paired with itself.
    const next = min(row + 1, rows - 1), first = x + row * stride, second = x + next * stride; // prettier-ignore
    for (let t: usize = 0; t < count; t++) {
      let cos0 = zero(), sin0 = zero(), xCos0 = zero(), xSin0 = zero(); // prettier-ignore
      let cos1 = zero(), sin1 = zero(), xCos1 = zero(), xSin1 = zero(); // prettier-ignore
      let entry = tables + t * tableBytes;
      for (let even: usize = 0, odd = stride; even < odd; even += COMPLEX, entry += ENTRY) {
        odd -= COMPLEX;
        let a = v128.load(first + even), b = v128.load(second + even), factor = v128.load64_splat(entry); // prettier-ignore
        cos0 = plusProduct(cos0, factor, a);
        cos1 = plusProduct(cos1, factor, b);
        factor = v128.load64_splat(entry, 3 * REAL);
        xSin0 = plusProduct(xSin0, factor, a);
        xSin1 = plusProduct(xSin1, factor, b);
        a = v128.load(first + odd);
        b = v128.load(second + odd);
        factor = v128.load64_splat(entry, REAL);
        sin0 = plusProduct(sin0, factor, a);
        sin1 = plusProduct(sin1, factor, b);
        factor = v128.load64_splat(entry, 2 * REAL);
        xCos0 = plusProduct(xCos0, factor, a);
        xCos1 = plusProduct(xCos1, factor, b);
      }
      const atCentre = v128.load(tones + t * TONE, 2 * COMPLEX), sums = to + 2 * t * half; // prettier-ignore
      storeSums(sums + row * COMPLEX, half, atCentre, centre, joined(cos0, sin0), joined(xCos0, xSin0));
      storeSums(sums + next * COMPLEX, half, atCentre, centre, joined(cos1, sin1), joined(xCos1, xSin1));
    }
  }
}

/** From a row's sum and first moment about its centre, to its sum and, `half` further on, its derivative. */
export function storeSums(at: usize, half: usize, atCentre: v128, centre: f64, sum: v128, moment: v128): void {
  v128.store(at, times(atCentre, sum));
  v128.store(at + half, times(scaled(timesJ(atCentre), 2 * Math.PI), f64x2.add(moment, scaled(sum, centre))));
}

/** A row's first half gets the sums of mirrored samples, and the second their differences. A middle sample stays. */
export function foldRows(x: usize, rows: usize, length: usize): void {
  const bytes = length * COMPLEX;
  for (const end = x + rows * bytes; x < end; x += bytes) {
    for (let low = x, high = x + bytes - COMPLEX; low < high; low += COMPLEX, high -= COMPLEX) {
      const early = v128.load(low), late = v128.load(high); // prettier-ignore
      v128.store(low, f64x2.add(late, early));
      v128.store(high, f64x2.sub(late, early));
    }
  }
}

/** From the ends inwards. */
export function fillTable(entry: usize, length: usize, tone: usize): void {
  const step = v128.load(tone, COMPLEX);
  let phase = v128.load(tone);
  for (let distance = <f64>(length - 1) / 2; distance >= 0; distance--, entry += ENTRY) {
    v128.store(entry, distance > 0 ? phase : f64x2(1, 0));
    v128.store(entry, scaled(phase, distance), COMPLEX);
    phase = times(phase, step);
  }
}
