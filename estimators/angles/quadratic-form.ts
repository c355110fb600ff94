/**
 * On a line array, aᴴ X a = Σₖ cₖ zᵏ, where z is the phase step between elements and cₖ sums the kth diagonal of X.
 * So a scan costs one short polynomial an angle.
 *
 * A planar array is treated as a line with gaps, on which each row starts 2 · columns − 1 places after the last. Every
 * offset between two elements then has a lag k of its own.
 */
import { complexArray, setValue, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { fft, nextPowerOfTwo } from '../../core/signal/fft.js';
import { conjugate, scale } from '../../core/elementwise.js';
import type { Lattice } from '../../core/antennas/smoothing.js';
import { adjoint } from '../../core/linalg/matrix.js';
import { autocorrelationSum } from '../../core/linalg/toeplitz.js';

/** A Hermitian X, or the orthonormal U of X = I − U Uᴴ. */
export type Form = { readonly matrix: ComplexMatrix } | { readonly complementOf: ComplexMatrix };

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

/** The cₖ of a line or a planar array. */
export function lagSums(form: Form, { rows, columns }: Lattice): ComplexVector {
  const placeOf = (element: number): number => element + Math.floor(element / columns) * (columns - 1);
  const elements = rows * columns;
  const lags = placeOf(elements - 1) + 1;
  if ('complementOf' in form) {
    const {
      shape: [vectors],
      data,
    } = adjoint(form.complementOf);
    const spread = complexArray([vectors, lags]);
    for (let first = 0; first < vectors * elements; first += columns) {
      const to = Math.floor(first / elements) * lags + placeOf(first % elements);
      spread.data.set(data.subarray(2 * first, 2 * (first + columns)), 2 * to);
    }
    const sums = scale(autocorrelationSum(spread), -1);
    sums.data[0] += elements;
    return sums;
  }
  if (rows === 1) return diagonalSums(form.matrix);
  const [sums, { data }] = [complexArray([lags]), form.matrix];
  const places = Int32Array.from({ length: elements }, (_, element) => 2 * placeOf(element));
  for (let i = 0; i < elements; i++) {
    for (let j = i, at = 2 * i * (elements + 1); j < elements; j++, at += 2) {
      sums.data[places[j] - places[i]] += data[at];
      sums.data[places[j] - places[i] + 1] += data[at + 1];
    }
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
