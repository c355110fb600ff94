import { withScratch } from '../scratch.js';

/** sign · 10 log₁₀(power / reference) of many powers, of which none counts as less than the positive `floor`. */
export function decibelsOf(powers: Float64Array, reference: number, floor: number, sign: number): Float64Array {
  return withScratch((scratch, kernels) => {
    const values = scratch.put(powers, powers.length + 1);
    kernels.toDecibels(values, powers.length, floor, Math.max(reference, floor), sign);
    return scratch.take(values, powers.length);
  });
}
