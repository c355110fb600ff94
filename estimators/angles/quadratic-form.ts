/**
 * On a line array, aᴴ X a = Σₖ cₖ zᵏ, where z is the phase step between elements and cₖ sums the kth diagonal of X.
 * So a scan costs one short polynomial an angle.
 */
import { complexArray, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { fft, nextPowerOfTwo } from '../../core/fft.js';
import { conjugate } from '../../core/elementwise.js';

const POINTS_PER_BEAM = 8;

/** c₀ … cₙ₋₁ of a Hermitian matrix, from the main diagonal upwards. The lower ones are their conjugates. */
export function diagonalSums({ shape: [size], data }: ComplexMatrix): ComplexVector {
  const sums = complexArray([size]);
  for (let i = 0; i < size; i++) {
    const start = 2 * i * (size + 1);
    for (let k = 0; k < 2 * (size - i); k++) sums.data[k] += data[start + k];
  }
  return sums;
}

/** aᴴ X a at each of the phase steps z, by Horner's rule. Two at a time keep the multiplier busy. */
export function formAt({ data: sums }: ComplexVector, { shape: [count], data: z }: ComplexVector): Float64Array {
  const form = new Float64Array(count);
  for (let i = 0; i < count; i += 2) {
    const next = Math.min(i + 1, count - 1);
    const zr0 = z[2 * i], zi0 = z[2 * i + 1], zr1 = z[2 * next], zi1 = z[2 * next + 1]; // prettier-ignore
    let re0 = 0, im0 = 0, re1 = 0, im1 = 0; // prettier-ignore
    for (let k = sums.length - 2; k > 0; k -= 2) {
      const a0 = re0 + sums[k], b0 = im0 + sums[k + 1], a1 = re1 + sums[k], b1 = im1 + sums[k + 1]; // prettier-ignore
      re0 = a0 * zr0 - b0 * zi0;
      im0 = a0 * zi0 + b0 * zr0;
      re1 = a1 * zr1 - b1 * zi1;
      im1 = a1 * zi1 + b1 * zr1;
    }
    form[i] = sums[0] + 2 * re0;
    form[next] = sums[0] + 2 * re1;
  }
  return form;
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
