import { complexArray, type ComplexArray, type Shape } from './arrays.js';
import { exp, log } from './portable-math.js';

export type RandomKey = readonly (string | number)[];

const TWO_TO_32 = 4294967296;

/** Marsaglia and Tsang's ziggurat (J. Stat. Softw. 5(8), 2000): 128 layers of equal area under exp(−x²/2). */
const LAYERS = 128;
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;
const density = (x: number): number => exp((-x * x) / 2);

/** Layer i is `edges[i]` wide, and lies wholly under the curve up to `edges[i + 1]`. */
const edges = new Float64Array(LAYERS + 1);
edges[0] = LAYER_AREA / density(TAIL_START);
edges[1] = TAIL_START;
for (let i = 2; i < LAYERS; i++) edges[i] = Math.sqrt(-2 * log(LAYER_AREA / edges[i - 1] + density(edges[i - 1])));
const heights = edges.map(density);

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
  private readonly state = Int32Array.of(1, 2, 3, 4);

  constructor(private readonly key: RandomKey) {
    const { state } = this;
    const text = `${JSON.stringify(key)}    `; // four more rounds carry the last character into every word
    for (let i = 0; i < text.length; i++) {
      for (let word = 0; word < 4; word++) {
        state[word] = scramble((state[word] ^ text.charCodeAt(i)) + state[(word + 3) & 3] + word);
      }
    }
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
    const word = this.nextWord();
    const layer = word & (LAYERS - 1);
    const x = (((word >> 7) + 0.5) / 16777216) * edges[layer];
    return Math.abs(x) < edges[layer + 1] ? x : this.normalAtEdge(x, layer);
  }

  /** Independent CN(0, power) values. */
  complexNormals<const S extends Shape>(shape: S, power = 1): ComplexArray<S> {
    const array = complexArray(shape);
    this.fillNormal(array.data, Math.sqrt(power / 2));
    return array;
  }

  fillNormal(target: Float64Array, deviation: number): void {
    for (let i = 0; i < target.length; i++) target[i] = deviation * this.normal();
  }

  private normalAtEdge(x: number, layer: number): number {
    if (layer > 0) return this.uniform(heights[layer], heights[layer + 1]) < density(x) ? x : this.normal();
    for (;;) {
      const beyond = -log(this.uniform()) / TAIL_START;
      if (-2 * log(this.uniform()) > beyond * beyond) return Math.sign(x) * (TAIL_START + beyond);
    }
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
