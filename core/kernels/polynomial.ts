import {
  COMPLEX,
  conjugate,
  loadIm,
  loadRe,
  plusProduct,
  powerOf,
  realPart,
  scaled,
  swapped,
  times,
  timesJ,
  zero,
} from './complex';
import { REAL } from './real';

/** As a share of a number. The rounding of 1 / z alone can move a root back and forth by more than ε. */
const ROUNDING = 4 * f64.EPSILON;

/**
 * c₀ + 2 Re Σₖ cₖ zᵏ at each z, by Horner's rule. A register holds one part of two points, and six points at a time
 * keep the multiplier busy, so the last few may be read and written past their end.
 */
export function hermitianPolynomial(to: usize, coefficients: usize, terms: usize, z: usize, points: usize): void {
  for (const end = to + points * REAL; to < end; to += 6 * REAL, z += 6 * COMPLEX) {
    const x0 = partsAt(z), y0 = partsAt(z + REAL); // prettier-ignore
    const x1 = partsAt(z + 2 * COMPLEX), y1 = partsAt(z + 2 * COMPLEX + REAL); // prettier-ignore
    const x2 = partsAt(z + 4 * COMPLEX), y2 = partsAt(z + 4 * COMPLEX + REAL); // prettier-ignore
    let re0 = zero(), im0 = zero(), re1 = zero(), im1 = zero(), re2 = zero(), im2 = zero(); // prettier-ignore
    for (let c = coefficients + (terms - 1) * COMPLEX; c > coefficients; c -= COMPLEX) {
      let a = f64x2.add(re0, loadRe(c)), b = f64x2.add(im0, loadIm(c)); // prettier-ignore
      re0 = f64x2.sub(f64x2.mul(a, x0), f64x2.mul(b, y0));
      im0 = f64x2.add(f64x2.mul(a, y0), f64x2.mul(b, x0));
      a = f64x2.add(re1, loadRe(c));
      b = f64x2.add(im1, loadIm(c));
      re1 = f64x2.sub(f64x2.mul(a, x1), f64x2.mul(b, y1));
      im1 = f64x2.add(f64x2.mul(a, y1), f64x2.mul(b, x1));
      a = f64x2.add(re2, loadRe(c));
      b = f64x2.add(im2, loadIm(c));
      re2 = f64x2.sub(f64x2.mul(a, x2), f64x2.mul(b, y2));
      im2 = f64x2.add(f64x2.mul(a, y2), f64x2.mul(b, x2));
    }
    v128.store(to, f64x2.add(loadRe(coefficients), f64x2.add(re0, re0)));
    v128.store(to, f64x2.add(loadRe(coefficients), f64x2.add(re1, re1)), 2 * REAL);
    v128.store(to, f64x2.add(loadRe(coefficients), f64x2.add(re2, re2)), 4 * REAL);
  }
}

/** The same part of two neighbouring numbers. */
function partsAt(at: usize): v128 {
  return f64x2(load<f64>(at), load<f64>(at, COMPLEX));
}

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
