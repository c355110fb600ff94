import { complexArray, range, setValue, valueAt, type ComplexVector } from '../arrays.js';
import { powerOf } from '../complex.js';
import { exp, log, phasor } from '../portable-math.js';
import { withScratch } from '../scratch.js';
import { noConvergence } from './tridiagonal-eigen.js';

/** Simple roots take about ten, and multiple ones a few dozen. */
const MAX_SWEEPS = 500;
/** The kernel takes so many points at a time. */
export const POINTS_AT_ONCE = 4;
/** Keeps the first guesses off the axes of any symmetry that the roots may have. */
const START_TURNS = 0.11;

/** c₀ + 2 Re Σₖ cₖ zᵏ at each z on the unit circle, which is Σ cₖ zᵏ over both signs of k, with c₋ₖ = cₖ*. */
export function hermitianPolynomial(
  coefficients: ComplexVector,
  { shape: [count], data }: ComplexVector,
): Float64Array {
  const [terms] = coefficients.shape;
  return withScratch((scratch, kernels) => {
    const [values, z] = [scratch.reserve(count), scratch.put(data, 2 * (count + POINTS_AT_ONCE))];
    kernels.hermitianPolynomial(values, scratch.put(coefficients.data, 4 * terms), terms, z, count);
    return scratch.take(values, count);
  });
}

/** The roots of `coefficients[0] + coefficients[1] z + …`, whose first and last coefficients are not zero. */
export function polynomialRoots(coefficients: ComplexVector): ComplexVector {
  const degree = coefficients.shape[0] - 1;
  const sizes = new Float64Array(range(degree + 1).map((k) => Math.sqrt(powerOf(valueAt(coefficients, k)))));
  return withScratch((scratch, kernels) => {
    const [roots, settled] = [scratch.put(firstGuesses(sizes).data), scratch.zeros(degree)];
    const [terms, bounds] = [scratch.put(coefficients.data), scratch.put(sizes)];
    for (let sweeps = 1; kernels.improveRoots(roots, degree, terms, bounds, settled) > 0; sweeps++) {
      if (sweeps === MAX_SWEEPS) throw noConvergence();
    }
    return complexArray([degree], scratch.take(roots, 2 * degree));
  });
}

/** On circles: an edge of the upper hull of (k, ln |cₖ|) stands for as many roots as it is wide, of size e^−slope. */
function firstGuesses(sizes: Float64Array): ComplexVector {
  const logs = sizes.map(log);
  const slope = (from: number, to: number): number => (logs[to] - logs[from]) / (to - from);
  const guesses = complexArray([sizes.length - 1]);
  for (let from = 0, to = 1; to < sizes.length; from = to++) {
    for (let k = to + 1; k < sizes.length; k++) if (slope(from, k) >= slope(from, to)) to = k;
    const radius = exp(-slope(from, to));
    for (let k = from; k < to; k++) {
      setValue(guesses, k, phasor((k - from) / (to - from) + from / sizes.length + START_TURNS, radius));
    }
  }
  return guesses;
}
