import { COMPLEX, loadIm, loadRe, zero } from './complex';
import { REAL } from './real';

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
