/** `sumsAndSlopes` in single precision, where a register holds a value of each of two rows. */
import { COMPLEX, scaled, zero } from '../exact/complex';
import { ENTRY, fillTable, storeSums, TONE } from './tone-sums';

const SINGLE: usize = 4;
/** For one distance from the centre: the sums of four rows' mirrored samples, and then their differences. */
const STEP: usize = 16 * SINGLE;

/** From folded rows to groups of four in single precision. The last row fills up the last group. */
export function packFoldedRows(to: usize, x: usize, rows: usize, length: usize): void {
  const stride = length * COMPLEX, steps = (length + 1) / 2; // prettier-ignore
  for (let row: usize = 0; row < ((rows + 3) & ~3); row++) {
    let even = x + min(row, rows - 1) * stride, odd = even + stride - COMPLEX; // prettier-ignore
    for (
      let at = to + (row / 4) * steps * STEP + (row & 3) * 2 * SINGLE;
      even <= odd;
      even += COMPLEX, odd -= COMPLEX, at += STEP
    ) {
      v128.store64_lane(at, f32x4.demote_f64x2_zero(v128.load(even)), 0);
      v128.store64_lane(at + STEP / 2, f32x4.demote_f64x2_zero(v128.load(odd)), 0);
    }
  }
}

/** @param unit what the rows were divided by, to bring them into range */
export function singleSumsAndSlopes(
  to: usize,
  x: usize,
  rows: usize,
  length: usize,
  centre: f64,
  tones: usize,
  count: usize,
  tables: usize,
  unit: f64,
): void {
  const steps = (length + 1) / 2, half = rows * COMPLEX; // prettier-ignore
  for (let t: usize = 0; t < count; t++) fillTable(tables + t * steps * ENTRY, length, tones + t * TONE);
  for (let i: usize = 0; i < 2 * count * steps; i++) {
    v128.store64_lane(tables + i * 2 * SINGLE, f32x4.demote_f64x2_zero(v128.load(tables + i * COMPLEX)), 0);
  }
  for (let row: usize = 0; row < rows; row += 4, x += steps * STEP) {
    for (let t: usize = 0, entry = tables; t < count; t++) {
      let cos0 = zero(), sin0 = zero(), xCos0 = zero(), xSin0 = zero(); // prettier-ignore
      let cos1 = zero(), sin1 = zero(), xCos1 = zero(), xSin1 = zero(); // prettier-ignore
      for (let at = x, end = x + steps * STEP; at < end; at += STEP, entry += 4 * SINGLE) {
        let a = v128.load(at), b = v128.load(at, 4 * SINGLE), factor = v128.load32_splat(entry); // prettier-ignore
        cos0 = plusProduct(cos0, factor, a);
        cos1 = plusProduct(cos1, factor, b);
        factor = v128.load32_splat(entry, 3 * SINGLE);
        xSin0 = plusProduct(xSin0, factor, a);
        xSin1 = plusProduct(xSin1, factor, b);
        a = v128.load(at, 8 * SINGLE);
        b = v128.load(at, 12 * SINGLE);
        factor = v128.load32_splat(entry, SINGLE);
        sin0 = plusProduct(sin0, factor, a);
        sin1 = plusProduct(sin1, factor, b);
        factor = v128.load32_splat(entry, 2 * SINGLE);
        xCos0 = plusProduct(xCos0, factor, a);
        xCos1 = plusProduct(xCos1, factor, b);
      }
      const atCentre = scaled(v128.load(tones + t * TONE, 2 * COMPLEX), unit), sums = to + 2 * t * half; // prettier-ignore
      storePair(sums, row, rows, atCentre, centre, joined(cos0, sin0), joined(xCos0, xSin0));
      storePair(sums, row + 2, rows, atCentre, centre, joined(cos1, sin1), joined(xCos1, xSin1));
    }
  }
}

function storePair(sums: usize, row: usize, rows: usize, atCentre: v128, centre: f64, sum: v128, moment: v128): void {
  const at = sums + row * COMPLEX, half = rows * COMPLEX; // prettier-ignore
  if (row < rows) storeSums(at, half, atCentre, centre, f64x2.promote_low_f32x4(sum), f64x2.promote_low_f32x4(moment));
  if (row + 1 < rows) storeSums(at + COMPLEX, half, atCentre, centre, secondOf(sum), secondOf(moment));
}

function secondOf(pair: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f64>(pair, pair, 1, 1));
}

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** byCos + j · bySin, for two complex numbers. */
function joined(byCos: v128, bySin: v128): v128 {
  return plusProduct(byCos, v128.shuffle<f32>(bySin, bySin, 1, 0, 3, 2), f32x4(-1, 1, -1, 1));
}
