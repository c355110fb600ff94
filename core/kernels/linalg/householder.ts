/** Householder reflections H = I − v vᴴ, with ‖v‖² = 2. */
import { addScaled, dot, powerOf, scaled, zero } from '../exact/complex';
import { realDot, rescale, toUnitScale } from '../exact/real';

/** Between these, a length is exact to rounding though it comes from squares. */
const MIN_LENGTH = 1e-140, MAX_LENGTH = 1e140; // prettier-ignore

/** Turns x into the v whose reflection keeps only x's value at the address `kept`, and gives that value. */
export function makeReflector(x: usize, bytes: usize, kept: usize): v128 {
  let norm = sqrt(realDot(x, x, bytes)), unit = 1.0; // prettier-ignore
  // What is left of a singular matrix can shrink by ε at each step, so this happens at any scale.
  if (norm < MIN_LENGTH || norm > MAX_LENGTH) {
    unit = toUnitScale(x, bytes);
    norm = sqrt(realDot(x, x, bytes));
  }
  if (norm == 0) {
    memory.fill(x, 0, bytes);
    return zero();
  }
  // Reflecting away from x's own phase avoids cancellation.
  const head = v128.load(kept);
  const share = sqrt(powerOf(scaled(head, 1 / norm)));
  const along = share < f64.EPSILON ? f64x2(norm, 0) : scaled(head, 1 / share);
  v128.store(kept, f64x2.add(head, along));
  rescale(x, bytes, 1 / (norm * sqrt(1 + share)));
  return scaled(along, -unit);
}

/** y ← H y */
export function reflect(y: usize, v: usize, bytes: usize): void {
  addScaled(y, v, bytes, f64x2.neg(dot(v, y, bytes, -1)));
}
