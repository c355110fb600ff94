/** Passes over all the numbers of an array, which may be far larger than the cache. */
import { withScratch } from './scratch.js';

/** So many go to the kernels at a time, and are still in the first-level cache when they are read. */
const BATCH_NUMBERS = 1 << 12;

/** Several times quicker than `energy`, from which it differs in rounding. */
export function sumOfSquares(numbers: Float64Array): number {
  return withScratch((scratch, kernels) => {
    const batch = scratch.reserve(BATCH_NUMBERS);
    let sum = 0;
    for (let first = 0; first < numbers.length; first += BATCH_NUMBERS) {
      const part = numbers.length > BATCH_NUMBERS ? numbers.subarray(first, first + BATCH_NUMBERS) : numbers;
      scratch.write(batch, part);
      sum += kernels.realDot(batch, batch, part.byteLength);
    }
    return sum;
  });
}

/** The index of the first number that is infinite or NaN, or −1. */
export function findNotFinite(numbers: Float64Array): number {
  return Number.isFinite(sumOfSquares(numbers)) ? -1 : numbers.findIndex((value) => !Number.isFinite(value));
}
