/** Vectors of real numbers, two to a register. */
import { plusProduct, sumOfLanes, zero } from './complex';

/** The size of a real number in memory. */
export const REAL: usize = 8;

export function get(vector: usize, index: i32): f64 {
  return load<f64>(vector + <usize>index * REAL);
}

export function set(vector: usize, index: i32, value: f64): void {
  store<f64>(vector + <usize>index * REAL, value);
}

/** Σ a[k] b[k] over so many bytes. */
export function realDot(a: usize, b: usize, bytes: usize): f64 {
  const end = a + bytes;
  let first = zero(), second = zero(); // prettier-ignore
  for (; a + 4 * REAL <= end; a += 4 * REAL, b += 4 * REAL) {
    first = plusProduct(first, v128.load(a), v128.load(b));
    second = plusProduct(second, v128.load(a, 2 * REAL), v128.load(b, 2 * REAL));
  }
  let sum = sumOfLanes(f64x2.add(first, second));
  for (; a < end; a += REAL, b += REAL) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

/** Σ x[k]² over so many bytes, in four sums that do not wait on one another. */
export function sumOfSquares(x: usize, bytes: usize): f64 {
  const end = x + bytes;
  let a = zero(), b = zero(), c = zero(), d = zero(); // prettier-ignore
  for (; x + 8 * REAL <= end; x += 8 * REAL) {
    a = plusSquare(a, v128.load(x));
    b = plusSquare(b, v128.load(x, 2 * REAL));
    c = plusSquare(c, v128.load(x, 4 * REAL));
    d = plusSquare(d, v128.load(x, 6 * REAL));
  }
  return sumOfLanes(f64x2.add(f64x2.add(a, b), f64x2.add(c, d))) + realDot(x, x, end - x);
}

function plusSquare(sum: v128, x: v128): v128 {
  return plusProduct(sum, x, x);
}

/** y ← y + factor · x over so many bytes. */
export function addRealScaled(y: usize, x: usize, bytes: usize, factor: f64): void {
  const both = f64x2.splat(factor);
  for (const end = x + (bytes & ~REAL); x < end; x += 2 * REAL, y += 2 * REAL) {
    v128.store(y, plusProduct(v128.load(y), v128.load(x), both));
  }
  if (bytes & REAL) store<f64>(y, load<f64>(y) + load<f64>(x) * factor);
}

/** x ← factor · x over so many bytes. */
export function rescale(x: usize, bytes: usize, factor: f64): void {
  const both = f64x2.splat(factor);
  for (const end = x + (bytes & ~REAL); x < end; x += 2 * REAL) v128.store(x, f64x2.mul(v128.load(x), both));
  if (bytes & REAL) store<f64>(x, load<f64>(x) * factor);
}

/** Divides by the largest magnitude, and gives it. At unit scale squares stay in range, and a rounding error is ε. */
export function toUnitScale(x: usize, bytes: usize): f64 {
  let most = zero();
  for (let at = x; at + REAL < x + bytes; at += 2 * REAL) most = f64x2.pmax(most, f64x2.abs(v128.load(at)));
  const last = bytes & REAL ? abs(load<f64>(x + bytes - REAL)) : 0;
  const unit = max(max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)), max(last, f64.MIN_NORMAL_VALUE));
  rescale(x, bytes, 1 / unit);
  return unit;
}
