/**
 * On a line array, aᴴ X a = Σₖ cₖ zᵏ, where z is the phase step between elements and cₖ sums the kth diagonal of X.
 * So a scan costs one short `hermitianPolynomial` an angle.
 */
import { complexArray, setValue, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { fft, nextPowerOfTwo } from '../../core/signal/fft.js';
import { conjugate } from '../../core/elementwise.js';

const POINTS_PER_BEAM = 8;

/** c₀ … cₙ₋₁ of a Hermitian matrix, from the main diagonal upwards. The lower ones are their conjugates. */
export function diagonalSums({ shape: [size], data }: ComplexMatrix): ComplexVector {
  const sums = complexArray([size]);
  for (let k = 0; k < size; k++) {
    let re = 0, im = 0; // prettier-ignore
    for (let at = 2 * k, end = 2 * (size - k) * size; at < end; at += 2 * (size + 1)) {
      re += data[at];
      im += data[at + 1];
    }
    setValue(sums, k, { re, im });
  }
  return sums;
}

/** aᴴ X a at phase steps spread evenly over one turn, starting at 0. */
export function formAroundCircle(sums: ComplexVector): Float64Array {
  const padded = complexArray([nextPowerOfTwo(POINTS_PER_BEAM * sums.shape[0])]);
  padded.data.set(conjugate(sums).data);
  const { shape, data } = fft(padded);
  const form = new Float64Array(shape[0]);
  for (let i = 0; i < form.length; i++) form[i] = 2 * data[2 * i] - sums.data[0];
  return form;
}

/** Where the parabola through three equally spaced values turns, in steps from the middle one. */
export function vertexOffset(before: number, at: number, after: number): number {
  const curvature = before - 2 * at + after;
  return curvature === 0 ? 0 : (before - after) / (2 * curvature);
}
