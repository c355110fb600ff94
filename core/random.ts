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

/** A word's low bits chose the layer, and the others say where in it. */
function placeIn(layer: number, word: number): number {
  return (((word >> 7) + 0.5) / 16777216) * edges[layer];
}

function outputOf(secondWord: number): number {
  const product = Math.imul(secondWord, 5);
  return Math.imul((product << 7) | (product >>> 25), 9);
}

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
    const x = placeIn(layer, word);
    return Math.abs(x) < edges[layer + 1] ? x : this.normalAtEdge(x, layer);
  }

  /** Independent CN(0, power) values. */
  complexNormals<const S extends Shape>(shape: S, power = 1): ComplexArray<S> {
    const array = complexArray(shape);
    this.fillNormal(array.data, Math.sqrt(power / 2));
    return array;
  }

  /** The values that `normal` would give. The twin's noise comes from here, so the state is kept in registers. */
  fillNormal(target: Float64Array, deviation: number): void {
    const { state } = this;
    for (let i = 0; i < target.length; i++) {
      let s0 = state[0], s1 = state[1], s2 = state[2], s3 = state[3]; // prettier-ignore
      let layer = 0;
      let x = 0;
      for (; i < target.length; i++) {
        const word = outputOf(s1);
        const shifted = s1 << 9;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = (s3 << 11) | (s3 >>> 21);
        layer = word & (LAYERS - 1);
        x = placeIn(layer, word);
        if (!(Math.abs(x) < edges[layer + 1])) break;
        target[i] = deviation * x;
      }
      state[0] = s0;
      state[1] = s1;
      state[2] = s2;
      state[3] = s3;
      if (i < target.length) target[i] = deviation * this.normalAtEdge(x, layer);
    }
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
    return outputOf(second);
  }
}
