import { afterEach, beforeEach, expect } from 'vitest';
import { Scratch } from '../../core/scratch.js';

const FENCE_NUMBERS = 8;
/** Both halves of a signalling NaN, which no arithmetic gives back unchanged. */
const FENCE_WORD = 0x7ff40001;

/**
 * For the tests that follow, whatever is reserved starts as NaN and lies between two fences. So a kernel that reads
 * what nothing wrote spoils its result, and one that writes outside its room fails the test.
 */
export function distrustScratch() {
  const fences = new Map<Scratch, number[]>();
  const { reserve } = Scratch.prototype;
  let broken = 0;
  const wordsAt = (scratch, address, count) => new Int32Array(scratch.view(address, count).buffer, address, 2 * count);
  const checkFrom = (scratch, address) => {
    const standing = fences.get(scratch) ?? [];
    while (standing.length > 0 && standing.at(-1) >= address) {
      if (wordsAt(scratch, standing.pop(), FENCE_NUMBERS).some((word) => word !== FENCE_WORD)) broken++;
    }
    return standing;
  };

  beforeEach(() => {
    broken = 0;
    Scratch.prototype.reserve = function (count) {
      if (!Number.isInteger(count) || count < 0) throw new RangeError(`cannot reserve ${count} numbers`);
      const standing = checkFrom(this, this.top);
      const before = reserve.call(this, count + 2 * FENCE_NUMBERS);
      const address = before + 8 * FENCE_NUMBERS;
      wordsAt(this, before, count + 2 * FENCE_NUMBERS).fill(FENCE_WORD);
      standing.push(before, address + 8 * count);
      fences.set(this, standing);
      return address;
    };
  });
  afterEach(() => {
    Scratch.prototype.reserve = reserve;
    for (const scratch of fences.keys()) checkFrom(scratch, 0);
    fences.clear();
    expect(broken, 'fences that a kernel wrote over').toBe(0);
  });
}
