import { COMPLEX, conjugate, scaled, times } from '../exact/complex';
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
  const bytes = columns * COMPLEX, scale = 1 / <f64>(rows * columns); // prettier-ignore
  for (let cut: usize = 0; cut < cuts; cut++) {
    const step = v128.load(betweenRows + cut * COMPLEX);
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
    hermitianPolynomial(to + cut * points * REAL, line, columns, alongRow + cut * points * COMPLEX, points);
  }
}
