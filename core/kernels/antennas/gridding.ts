/**
 * The steps before and after the FFT of a non-uniform transform. The FFT's circle of `size` bins is followed by room
 * for one window, so that no window has to wrap around.
 */
import { COMPLEX, plusProduct, realPart, scaled, times, zero } from '../exact/complex';
import { addRealScaled, REAL } from '../exact/real';

const WIDTH: usize = 16;
/** A stencil is the index of its first bin, a complex phase, and the window's weights. */
const PHASE: usize = REAL;
const WEIGHTS: usize = PHASE + COMPLEX;
const STENCIL: usize = WEIGHTS + WIDTH * REAL;

/** The middle lag lies at 0. */
function placeOfLag(circle: usize, size: usize, lag: usize, count: usize): usize {
  return circle + ((lag - count / 2) & (size - 1)) * COMPLEX;
}

/** Every lag but the first counts twice, for its conjugate on the other side of the diagonal. */
export function lagsToCircle(circle: usize, size: usize, lags: usize, corrections: usize, count: usize): void {
  memory.fill(circle, 0, size * COMPLEX);
  for (let n: usize = 0; n < count; n++) {
    const factor = (n == 0 ? 1.0 : 2.0) * load<f64>(corrections + n * REAL);
    v128.store(placeOfLag(circle, size, n, count), scaled(v128.load(lags + n * COMPLEX), factor));
  }
}

export function circleToLags(lags: usize, corrections: usize, count: usize, circle: usize, size: usize): void {
  for (let n: usize = 0; n < count; n++) {
    const value = v128.load(placeOfLag(circle, size, n, count));
    v128.store(lags + n * COMPLEX, scaled(value, load<f64>(corrections + n * REAL)));
  }
}

/** Adds Re(phase · Σ weight · bin) to a number for each stencil. */
export function addInterpolatedForms(to: usize, stencils: usize, count: usize, circle: usize, size: usize): void {
  memory.copy(circle + size * COMPLEX, circle, WIDTH * COMPLEX);
  for (const end = to + count * REAL; to < end; to += REAL, stencils += STENCIL) {
    let bin = circle + <usize>(<i32>load<f64>(stencils)) * COMPLEX;
    let even = zero(), odd = zero(); // prettier-ignore
    for (let weight = stencils + WEIGHTS; weight < stencils + STENCIL; weight += 4 * REAL, bin += 4 * COMPLEX) {
      even = plusProduct(even, v128.load64_splat(weight), v128.load(bin));
      odd = plusProduct(odd, v128.load64_splat(weight, REAL), v128.load(bin, COMPLEX));
      even = plusProduct(even, v128.load64_splat(weight, 2 * REAL), v128.load(bin, 2 * COMPLEX));
      odd = plusProduct(odd, v128.load64_splat(weight, 3 * REAL), v128.load(bin, 3 * COMPLEX));
    }
    store<f64>(to, load<f64>(to) + realPart(times(v128.load(stencils, PHASE), f64x2.add(even, odd))));
  }
}

/** Fills the circle with power · phase · weight, summed over the stencils. */
export function spreadPowers(circle: usize, size: usize, powers: usize, stencils: usize, count: usize): void {
  memory.fill(circle, 0, (size + WIDTH) * COMPLEX);
  for (const end = powers + count * REAL; powers < end; powers += REAL, stencils += STENCIL) {
    const value = scaled(v128.load(stencils, PHASE), load<f64>(powers));
    let bin = circle + <usize>(<i32>load<f64>(stencils)) * COMPLEX;
    for (let weight = stencils + WEIGHTS; weight < stencils + STENCIL; weight += 2 * REAL, bin += 2 * COMPLEX) {
      v128.store(bin, plusProduct(v128.load(bin), v128.load64_splat(weight), value));
      v128.store(bin, plusProduct(v128.load(bin, COMPLEX), v128.load64_splat(weight, REAL), value), COMPLEX);
    }
  }
  addRealScaled(circle, circle + size * COMPLEX, WIDTH * COMPLEX, 1);
}

/** Multiplies each power by above / below, or by 0 where that is negative, and clears both for the next sums. */
export function multiplyByRatios(powers: usize, above: usize, below: usize, count: usize): void {
  for (let i: usize = 0; i < count * REAL; i += REAL) {
    store<f64>(powers + i, load<f64>(powers + i) * max(load<f64>(above + i) / load<f64>(below + i), 0));
  }
  memory.fill(above, 0, count * REAL);
  memory.fill(below, 0, count * REAL);
}
