/**
 * Sums of cosines and sines by Reinsch's form of Goertzel's recurrence, which stays accurate near the angle 0 (Stoer and
 * Bulirsch, "Introduction to Numerical Analysis", section 2.3.3). Its U, ΔU and λ are `sum`, `rise` and `bend` here.
 * λ is real, so one register carries the cosines' coefficient beside the sines'. Where the whole grid is symmetric
 * about the angle 0, one pass serves an angle and its negative.
 */
import { COMPLEX, conjugate, plusProduct, powerOf, realPart, scaled, zero } from '../exact/complex';
import { REAL } from '../exact/real';

/** Points on the unit circle that are this close differ by rounding alone. */
const SAME_POINT = 8 * f64.EPSILON;

/**
 * c₀ + 2 Re Σₖ cₖ zᵏ at each z on the unit circle. It takes four points at a time, so three more may be read.
 *
 * @param coefficients followed by room for as many again
 */
export function hermitianPolynomial(to: usize, coefficients: usize, terms: usize, z: usize, points: usize): void {
  // A point on the left half of the circle is taken as −z, with the odd terms negated.
  const bytes = terms * COMPLEX, mean = load<f64>(coefficients); // prettier-ignore
  for (let k: usize = 0; k < bytes; k += COMPLEX) {
    v128.store(coefficients + bytes + k, scaled(v128.load(coefficients + k), k & COMPLEX ? -1 : 1));
  }
  const mirrored = isMirrored(z, points), count = mirrored ? (points + 1) / 2 : points; // prettier-ignore
  for (let i: usize = 0; i < count; i += 4, z += 4 * COMPLEX) {
    const z0 = z, z1 = z + COMPLEX, z2 = z + 2 * COMPLEX, z3 = z + 3 * COMPLEX; // prettier-ignore
    const c0 = coefficients + isLeft(z0) * bytes, c1 = coefficients + isLeft(z1) * bytes; // prettier-ignore
    const c2 = coefficients + isLeft(z2) * bytes, c3 = coefficients + isLeft(z3) * bytes; // prettier-ignore
    const bend0 = bendAt(z0), bend1 = bendAt(z1), bend2 = bendAt(z2), bend3 = bendAt(z3); // prettier-ignore
    let sum0 = zero(), sum1 = zero(), sum2 = zero(), sum3 = zero(); // prettier-ignore
    let rise0 = zero(), rise1 = zero(), rise2 = zero(), rise3 = zero(); // prettier-ignore
    for (let k = bytes - COMPLEX; k > 0; k -= COMPLEX) {
      rise0 = plusProduct(f64x2.add(rise0, v128.load(c0 + k)), bend0, sum0);
      sum0 = f64x2.add(sum0, rise0);
      rise1 = plusProduct(f64x2.add(rise1, v128.load(c1 + k)), bend1, sum1);
      sum1 = f64x2.add(sum1, rise1);
      rise2 = plusProduct(f64x2.add(rise2, v128.load(c2 + k)), bend2, sum2);
      sum2 = f64x2.add(sum2, rise2);
      rise3 = plusProduct(f64x2.add(rise3, v128.load(c3 + k)), bend3, sum3);
      sum3 = f64x2.add(sum3, rise3);
    }
    storeValues(to, i, points, mirrored, mean, partsOf(z0, bend0, sum0, rise0));
    storeValues(to, i + 1, points, mirrored, mean, partsOf(z1, bend1, sum1, rise1));
    storeValues(to, i + 2, points, mirrored, mean, partsOf(z2, bend2, sum2, rise2));
    storeValues(to, i + 3, points, mirrored, mean, partsOf(z3, bend3, sum3, rise3));
  }
}

/** Whether the points are their own reversed conjugates, as those of a scan about broadside are. */
function isMirrored(z: usize, points: usize): bool {
  for (let end = z + points * COMPLEX; z < end; z += COMPLEX, end -= COMPLEX) {
    const gap = f64x2.sub(v128.load(z), conjugate(v128.load(end - COMPLEX)));
    if (!(powerOf(gap) <= SAME_POINT * SAME_POINT)) return false;
  }
  return true;
}

function isLeft(z: usize): usize {
  return <usize>(load<f64>(z) < 0);
}

/** 2 |cos| − 2, without cancellation. */
function bendAt(z: usize): v128 {
  const sin = load<f64>(z, REAL);
  return f64x2.splat((-2 * sin * sin) / (1 + abs(load<f64>(z))));
}

/** 2 Σ Re cₖ cos kφ beside 2 Σ Im cₖ sin kφ. */
function partsOf(z: usize, bend: v128, sum: v128, rise: v128): v128 {
  const twiceSin = load<f64>(z, REAL) * (isLeft(z) ? -2 : 2);
  return f64x2(2 * realPart(rise) + realPart(bend) * realPart(sum), twiceSin * f64x2.extract_lane(sum, 1));
}

function storeValues(to: usize, i: usize, points: usize, mirrored: bool, mean: f64, parts: v128): void {
  if (i >= points) return;
  const even = mean + realPart(parts), odd = f64x2.extract_lane(parts, 1); // prettier-ignore
  store<f64>(to + i * REAL, even - odd);
  if (mirrored) store<f64>(to + (points - 1 - i) * REAL, even + odd);
}
