import { COMPLEX, conjugate, loadRe, plusProduct, scaled, times, zero } from '../exact/complex';
import { REAL } from '../exact/real';
import { hermitianPolynomial } from '../linalg/fourier-series';

/**
 * For each cut, sums the lags over the rows at that cut's phase step, and evaluates the line that is left at `points`
 * steps along a row.
 *
 * @param line room for twice `columns` values
 */
export function planarForm(
  to: usize,
  sums: usize,
  rows: usize,
  columns: usize,
  betweenRows: usize,
  cuts: usize,
  alongRow: usize,
  points: usize,
  line: usize,
): void {
  for (let cut: usize = 0; cut < cuts; cut++) {
    sumOverRows(line, sums, rows, columns, v128.load(betweenRows + cut * COMPLEX));
    hermitianPolynomial(to + cut * points * REAL, line, columns, alongRow + cut * points * COMPLEX, points);
  }
}

/**
 * As `planarForm`, for cuts whose second half mirrors the first, of which `alongRow` holds only the first. It takes four
 * points at a time, so three more may be read. Clenshaw's recurrence is the quicker on short rows, but its error grows
 * as columns², so this serves for a grid, and not for the tiny steps of refining.
 */
export function scanPlanarForm(
  to: usize,
  sums: usize,
  rows: usize,
  columns: usize,
  betweenRows: usize,
  cuts: usize,
  alongRow: usize,
  points: usize,
  line: usize,
): void {
  const half = (points + 1) / 2;
  for (let cut: usize = 0; cut < cuts; cut++, to += points * REAL) {
    sumOverRows(line, sums, rows, columns, v128.load(betweenRows + cut * COMPLEX));
    const mean = load<f64>(line);
    for (let i: usize = 0; i < half; i += 4) {
      const z = alongRow + (cut * half + i) * COMPLEX;
      const twiceCos0 = scaled(loadRe(z), 2), twiceCos1 = scaled(loadRe(z + COMPLEX), 2); // prettier-ignore
      const twiceCos2 = scaled(loadRe(z + 2 * COMPLEX), 2), twiceCos3 = scaled(loadRe(z + 3 * COMPLEX), 2); // prettier-ignore
      let b0 = zero(), b1 = zero(), b2 = zero(), b3 = zero(); // prettier-ignore
      let last0 = zero(), last1 = zero(), last2 = zero(), last3 = zero(); // prettier-ignore
      for (let k = line + (columns - 1) * COMPLEX; k > line; k -= COMPLEX) {
        const term = v128.load(k);
        let rest = f64x2.sub(term, last0);
        b0 = plusProduct(rest, twiceCos0, (last0 = b0));
        rest = f64x2.sub(term, last1);
        b1 = plusProduct(rest, twiceCos1, (last1 = b1));
        rest = f64x2.sub(term, last2);
        b2 = plusProduct(rest, twiceCos2, (last2 = b2));
        rest = f64x2.sub(term, last3);
        b3 = plusProduct(rest, twiceCos3, (last3 = b3));
      }
      const left = to + i * REAL, right = to + (points - 1 - i) * REAL; // prettier-ignore
      storeMirrored(left, right, z, mean, b0, last0);
      storeMirrored(left + REAL, right - REAL, z + COMPLEX, mean, b1, last1);
      storeMirrored(left + 2 * REAL, right - 2 * REAL, z + 2 * COMPLEX, mean, b2, last2);
      storeMirrored(left + 3 * REAL, right - 3 * REAL, z + 3 * COMPLEX, mean, b3, last3);
    }
  }
}

/** From the last two terms of the recurrence to the values at z and at its conjugate. */
function storeMirrored(left: usize, right: usize, z: usize, mean: f64, b: v128, last: v128): void {
  if (left > right) return;
  const parts = f64x2.mul(b, v128.load(z));
  const even = mean + 2 * (f64x2.extract_lane(parts, 0) - f64x2.extract_lane(last, 0)), odd = 2 * f64x2.extract_lane(parts, 1); // prettier-ignore
  store<f64>(left, even - odd);
  store<f64>(right, even + odd);
}

function sumOverRows(line: usize, sums: usize, rows: usize, columns: usize, step: v128): void {
  const bytes = columns * COMPLEX, scale = 1 / <f64>(rows * columns); // prettier-ignore
  for (let k: usize = 0; k < bytes; k += COMPLEX) v128.store(line + k, scaled(v128.load(sums + k), scale));
  let turn = scaled(step, scale);
  for (let row: usize = 1; row < rows; row++, turn = times(turn, step)) {
    const middle = sums + row * (2 * bytes - COMPLEX);
    for (let k: usize = 0; k < bytes; k += COMPLEX) {
      // The lag (−row, k) is the conjugate of (row, −k).
      const both = f64x2.add(times(turn, v128.load(middle + k)), conjugate(times(turn, v128.load(middle - k))));
      v128.store(line + k, f64x2.add(v128.load(line + k), both));
    }
  }
}
