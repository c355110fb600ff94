/** Training by a Sylvester-Hadamard matrix H, whose least squares is one fast Walsh transform. */
import { complexArray, copy, range, slice, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { dividedBy, powerOf, type Complex } from '../../core/complex.js';
import { addScaled, rescale, scale } from '../../core/elementwise.js';
import { nextPowerOfTwo } from '../../core/signal/fft.js';
import { submatrix } from '../../core/linalg/matrix.js';

/** States that differ by less than this share of their power are left to the general solver, which judges them. */
const MIN_CONTRAST = 1e-4;

/** From symbols × signals to unknowns × signals, the direct term last. */
export type Solve = (heard: ComplexMatrix) => ComplexMatrix;

const parity = (bits: number): number => (bits === 0 ? 0 : 1 - parity(bits & (bits - 1)));

/**
 * Patterns of the codes 0 and 1, [symbol][element], that determine every element and the direct term for any two
 * unequal states: the rows of H from its second column on, and one more pattern if it has no column to spare.
 */
export function hadamardCodes(elements: number): number[][] {
  const order = nextPowerOfTwo(elements);
  const patterns = range(order).map((k) => range(elements).map((element) => parity(k & (element + 1))));
  return order > elements ? patterns : [...patterns, range(elements).map(() => 1)];
}

/** How many patterns `hadamardCodes` gives. */
export function hadamardCount(elements: number): number {
  return Math.max(nextPowerOfTwo(elements), elements + 1);
}

/** Undefined unless the states, symbols × elements, are `hadamardCodes` of two values. */
export function hadamardSolver(states: ComplexMatrix): Solve | undefined {
  const [symbols, elements] = states.shape;
  if (symbols !== hadamardCount(elements)) return undefined;
  const levels = [valueAt(states, 0), valueAt(states, elements)];
  const holds = (code: number, at: number): boolean =>
    states.data[2 * at] === levels[code].re && states.data[2 * at + 1] === levels[code].im;
  if (!hadamardCodes(elements).every((row, k) => row.every((code, e) => holds(code, k * elements + e))))
    return undefined;
  const [mean, swing] = [1, -1].map((sign) => ({
    re: (levels[0].re + sign * levels[1].re) / 2,
    im: (levels[0].im + sign * levels[1].im) / 2,
  }));
  return powerOf(swing) > MIN_CONTRAST * powerOf(mean) ? (heard) => solve(heard, elements, mean, swing) : undefined;
}

/**
 * With u = swing · c and S = Σ u, symbol k hears (d + S · mean / swing) + Σₑ H[k, e + 1] uₑ. So the transform gives the
 * bracket and each u. With no column to spare, the last u is mixed into the bracket, and the extra symbol parts them.
 */
function solve(heard: ComplexMatrix, elements: number, mean: Complex, swing: Complex): ComplexMatrix {
  const [order, signals] = [nextPowerOfTwo(elements), heard.shape[1]];
  const spectrum = rescale(walshTransform(submatrix(heard, 0, 0, order, signals)), 1 / order);
  const u = complexArray([elements + 1, signals]);
  u.data.set(spectrum.data.subarray(2 * signals, 2 * (elements + 1) * signals));
  const [bracket, sum] = [copy(slice(spectrum, 0)), complexArray([signals])];
  for (let element = 0; element < elements; element++) addScaled(sum, slice(u, element), 1);
  if (order === elements) {
    const last = slice(u, elements - 1); // the extra symbol hears the bracket less S
    for (const [part, share] of [
      [bracket, 0.5],
      [slice(heard, order), -0.5],
      [sum, -0.5],
    ] as const)
      addScaled(last, part, share);
    addScaled(bracket, last, -1);
    addScaled(sum, last, 1);
  }
  const unknowns = scale(u, dividedBy({ re: 1, im: 0 }, swing));
  addScaled(bracket, sum, dividedBy({ re: -mean.re, im: -mean.im }, swing));
  slice(unknowns, elements).data.set(bracket.data);
  return unknowns;
}

/** H X, in place. */
function walshTransform(matrix: ComplexMatrix): ComplexMatrix {
  const { shape, data } = matrix;
  for (let half = 2 * shape[1]; half < data.length; half *= 2) {
    for (let block = 0; block < data.length; block += 2 * half) {
      for (let at = block; at < block + half; at++) {
        const upper = data[at], lower = data[at + half]; // prettier-ignore
        data[at] = upper + lower;
        data[at + half] = upper - lower;
      }
    }
  }
  return matrix;
}
