/** Passes over all the numbers of an array, which may be far larger than the cache. */
import { withScratch } from './scratch.js';

/** So many go to the kernels at a time, and are still in the first-level cache when they are read. */
const BATCH_NUMBERS = 1 << 11;
/** Fewer are not worth the copy. */
const FEW_NUMBERS = 64;

/** Several times quicker than `energy`, from which it differs in rounding. */
export function sumOfSquares(numbers: Float64Array): number {
  return withScratch((scratch, kernels) => {
    const batch = scratch.reserve(BATCH_NUMBERS);
    let sum = 0;
    for (let first = 0; first < numbers.length; first += BATCH_NUMBERS) {
      const part = numbers.length > BATCH_NUMBERS ? numbers.subarray(first, first + BATCH_NUMBERS) : numbers;
      scratch.write(batch, part);
      sum += kernels.sumOfSquares(batch, part.byteLength);
    }
    return sum;
  });
}

/** The index of the first number that is infinite or NaN, or −1. */
export function findNotFinite(numbers: Float64Array): number {
  if (numbers.length > FEW_NUMBERS && Number.isFinite(sumOfSquares(numbers))) return -1;
  for (let at = 0; at < numbers.length; at++) if (!Number.isFinite(numbers[at])) return at;
  return -1;
}
