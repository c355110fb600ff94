import { COMPLEX, powerOf, scaled } from '../exact/complex';
import { REAL } from '../exact/real';

/** Adds |x[k]|² to sums[k]. */
export function addPowers(sums: usize, x: usize, count: usize): void {
  for (const end = x + count * COMPLEX; x < end; x += COMPLEX, sums += REAL) {
    store<f64>(sums, load<f64>(sums) + powerOf(v128.load(x)));
  }
}

/** Multiplies x[k] by factor · gains[k], which are real. */
export function applyGains(x: usize, gains: usize, count: usize, factor: f64): void {
  for (const end = x + count * COMPLEX; x < end; x += COMPLEX, gains += REAL) {
    v128.store(x, scaled(v128.load(x), factor * load<f64>(gains)));
  }
}
