import { complexArray, sizeOf, type ComplexArray, type Shape } from '../arrays.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

export type RandomKey = readonly (string | number)[];

const TWO_TO_32 = 4294967296;

function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/**
 * A stream of random numbers (xoshiro128**) that depends on its key alone, on every machine and Node version.
 * Give each purpose its own key, so that drawing more for one never shifts another.
 */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(private readonly key: RandomKey) {
    const text = `${JSON.stringify(key)}    `; // four more rounds carry the last character into every word
    let a = 1, b = 2, c = 3, d = 4; // prettier-ignore
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      a = scramble(((a ^ code) + d) | 0);
      b = scramble(((b ^ code) + a + 1) | 0);
      c = scramble(((c ^ code) + b + 2) | 0);
      d = scramble(((d ^ code) + c + 3) | 0);
    }
    this.state.set([a, b, c, d]);
  }

  /** An independent stream under a longer key. It does not depend on what this one has drawn. */
  fork(...key: RandomKey): Random {
    return new Random([...this.key, ...key]);
  }

  /** In the open interval (low, high). */
  uniform(low = 0, high = 1): number {
    return low + ((high - low) * ((this.nextWord() >>> 0) + 0.5)) / TWO_TO_32;
  }

  /** One of 0 … count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** N(0, 1) */
  normal(): number {
    return withScratch((scratch) => scratch.numberAt(this.putNormals(scratch, 1, 1)));
  }

  /** Independent CN(0, power) values. */
  complexNormals<const S extends Shape>(shape: S, power = 1): ComplexArray<S> {
    const count = 2 * sizeOf(shape);
    return withScratch((scratch) =>
      complexArray(shape, scratch.take(this.putNormals(scratch, count, Math.sqrt(power / 2)), count)),
    );
  }

  /** Draws N(0, deviation²) values straight into the kernels' memory. @internal */
  putNormals(scratch: Scratch, count: number, deviation: number): Address {
    const address = scratch.reserve(count);
    const state = scratch.putWords(this.state);
    scratch.kernels.fillNormal(address, count, deviation, state);
    scratch.readWords(state, this.state);
    return address;
  }

  private nextWord(): number {
    const s = this.state;
    const second = s[1];
    const third = s[2] ^ s[0];
    const fourth = s[3] ^ second;
    s[1] = second ^ third;
    s[0] ^= fourth;
    s[2] = third ^ (second << 9);
    s[3] = (fourth << 11) | (fourth >>> 21);
    const product = Math.imul(second, 5);
    return Math.imul((product << 7) | (product >>> 25), 9);
  }
}
