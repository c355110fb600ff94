import {
  COMPLEX,
  conjugate,
  plusProduct,
  powerOf,
  realPart,
  scaled,
  swapped,
  times,
  timesJ,
  zero,
} from '../exact/complex';
import { REAL } from '../exact/real';

/** As a share of a number. The rounding of 1 / z alone can move a root back and forth by more than ε. */
const ROUNDING = 4 * f64.EPSILON;

/**
 * One sweep of Aberth's iteration over all the roots of Σ cₖ zᵏ (Bini, "Numerical computation of polynomial zeros by
 * means of Aberth's method", 1996). Gives how many of them are not yet roots to within rounding.
 *
 * @param sizes |cₖ|
 * @param settled a byte for each root, which is set once it needs no more sweeps
 */
export function improveRoots(roots: usize, degree: usize, coefficients: usize, sizes: usize, settled: usize): i32 {
  const one = f64x2(1, 0);
  let unsettled = 0;
  for (let i: usize = 0; i < degree; i++) {
    if (load<bool>(settled + i)) continue;
    // Outside the unit circle, the reversed polynomial at 1 / z cannot overflow.
    const z = v128.load(roots + i * COMPLEX), outside = powerOf(z) > 1; // prettier-ignore
    const w = outside ? reciprocal(z) : z, radius = sqrt(powerOf(w)); // prettier-ignore
    const re = f64x2.splat(realPart(w)), im = timesJ(f64x2.splat(f64x2.extract_lane(w, 1))); // prettier-ignore
    let value = zero(), slope = zero(), bound = 0.0; // prettier-ignore
    for (let step: usize = 0; step <= degree; step++) {
      const k = outside ? step : degree - step;
      slope = plusProduct(plusProduct(value, slope, re), swapped(slope), im);
      value = plusProduct(plusProduct(v128.load(coefficients + k * COMPLEX), value, re), swapped(value), im);
      bound = bound * radius + load<f64>(sizes + k * REAL);
    }
    if (sqrt(powerOf(value)) <= ROUNDING * bound) {
      store<bool>(settled + i, true);
      continue;
    }
    let pull = times(slope, reciprocal(value));
    if (outside) pull = times(w, f64x2.sub(scaled(one, <f64>degree), times(w, pull)));
    for (let j: usize = 0; j < degree; j++) {
      if (j != i) pull = f64x2.sub(pull, reciprocal(f64x2.sub(z, v128.load(roots + j * COMPLEX))));
    }
    const move = reciprocal(pull);
    v128.store(roots + i * COMPLEX, f64x2.sub(z, move));
    if (powerOf(move) <= ROUNDING * ROUNDING * powerOf(z)) store<bool>(settled + i, true);
    else unsettled++;
  }
  return unsettled;
}

function reciprocal(z: v128): v128 {
  const squares = f64x2.mul(z, z);
  return f64x2.div(conjugate(z), f64x2.add(squares, swapped(squares)));
}
