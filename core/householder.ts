/** Householder reflections H = I − v vᴴ with ‖v‖² = 2, on interleaved complex values. */
import type { Complex } from './complex.js';

/**
 * Turns x, in place, into the v whose reflection maps x onto the first axis.
 *
 * @returns the first and only nonzero value of H x
 */
export function makeReflector(x: Float64Array): Complex {
  let energy = 0;
  for (let i = 0; i < x.length; i++) energy += x[i] * x[i];
  const norm = Math.sqrt(energy);
  if (norm === 0) {
    x.fill(0);
    return { re: 0, im: 0 };
  }
  // Reflecting away from x's own phase avoids cancellation.
  const head = Math.hypot(x[0], x[1]);
  const re = head === 0 ? norm : (x[0] / head) * norm;
  const im = head === 0 ? 0 : (x[1] / head) * norm;
  x[0] += re;
  x[1] += im;
  const factor = 1 / Math.sqrt(norm) / Math.sqrt(norm + head);
  for (let i = 0; i < x.length; i++) x[i] *= factor;
  return { re: -re, im: -im };
}

/** y ← H y, for the y that starts at `offset` in `data`. */
export function reflect(v: Float64Array, data: Float64Array, offset: number): void {
  let re = 0;
  let im = 0;
  for (let i = 0, at = offset; i < v.length; i += 2, at += 2) {
    re += v[i] * data[at] + v[i + 1] * data[at + 1];
    im += v[i] * data[at + 1] - v[i + 1] * data[at];
  }
  for (let i = 0, at = offset; i < v.length; i += 2, at += 2) {
    data[at] -= re * v[i] - im * v[i + 1];
    data[at + 1] -= re * v[i + 1] + im * v[i];
  }
}
