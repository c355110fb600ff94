import { complexArray, sizeOf, tabulate, type ComplexArray, type ComplexVector, type Shape } from '../arrays.js';
import type { Complex } from '../complex.js';
import { RecentValues } from '../memo.js';
import { phasor } from '../portable-math.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

/** Writes the forward transform of `input` to `output`, which may be the same. A shorter input is padded with zeros. */
export type FftPlan = (output: Float64Array, input: Float64Array) => void;

/** Transforms in place, in the kernels' memory. The sign is the exponent's, and the inverse lacks its factor. */
export type PlacedFft = (x: Address, sign: 1 | -1) => void;

interface Chirp {
  readonly chirp: Float64Array;
  readonly filter: ComplexVector;
}

const twiddles = new RecentValues<number, Float64Array>(32);
const chirps = new RecentValues<number, Chirp>(16);

/** X[k] = Σₙ x[n] exp(−j 2π k n / length) along one axis of any length, by default the last. */
export function fft<S extends Shape>(array: ComplexArray<S>, axis = array.shape.length - 1): ComplexArray<S> {
  return transform(array, axis, -1);
}

/** The inverse of `fft`, with the factor 1 / length. */
export function inverseFft<S extends Shape>(array: ComplexArray<S>, axis = array.shape.length - 1): ComplexArray<S> {
  return transform(array, axis, 1);
}

/** `fft` into an array that the caller keeps. A shorter output gets the first bins. */
export function fftPlan(length: number): FftPlan {
  return (output, input) =>
    withScratch((scratch) => {
      const x = scratch.put(input, 2 * length);
      placeFft(scratch, length)(x, -1);
      output.set(scratch.view(x, output.length));
    });
}

export function nextPowerOfTwo(least: number): number {
  return least <= 1 ? 1 : 1 << (32 - Math.clz32(least - 1));
}

/** The signed frequency of a bin, in cycles per `length` samples. The bin at half the rate counts as negative. */
export function signedBin(bin: number, length: number): number {
  return 2 * bin < length ? bin : bin - length;
}

/** Gives the kernels what they need to transform the middle axis of blocks × length × lines, as often as is wished. */
export function placeFft(scratch: Scratch, length: number, blocks = 1, lines = 1): PlacedFft {
  if (!hasSmallFactors(length)) return placeBluestein(scratch, length, blocks, lines);
  const table = scratch.put(twiddles.get(length, () => tabulate([length], (k) => phasor(-k / length)).data));
  const work = scratch.reserve(2 * length * lines);
  return (x, sign) => scratch.kernels.fft(x, blocks, length, lines, table, work, sign);
}

function transform<S extends Shape>({ shape, data }: ComplexArray<S>, axis: number, sign: 1 | -1): ComplexArray<S> {
  return withScratch((scratch, kernels) => {
    const x = scratch.put(data);
    placeFft(scratch, shape[axis], sizeOf(shape.slice(0, axis)), sizeOf(shape.slice(axis + 1)))(x, sign);
    if (sign === 1) kernels.rescale(x, data.byteLength, 1 / shape[axis]);
    return complexArray(shape, scratch.take(x, data.length));
  });
}

function hasSmallFactors(length: number): boolean {
  for (const prime of [2, 3, 5]) while (length > 1 && length % prime === 0) length /= prime;
  return length <= 1;
}

/** Bluestein: with k n = (k² + n² − (k − n)²) / 2 the transform is a convolution, done at a power of two. */
function placeBluestein(scratch: Scratch, length: number, blocks: number, lines: number): PlacedFft {
  const { kernels } = scratch;
  const tables = chirps.get(length, () => chirpOf(length));
  const [size] = tables.filter.shape;
  const [chirp, filter] = [scratch.put(tables.chirp), scratch.put(tables.filter.data)];
  const padded = scratch.reserve(2 * size * lines);
  const transformPadded = placeFft(scratch, size, 1, lines);
  const count = 2 * length * lines;
  return (x, sign) => {
    for (let block = x; block < x + 8 * blocks * count; block += 8 * count) {
      scratch.copy(padded, block, count, 2 * size * lines);
      kernels.multiplyValues(padded, 1, length, lines, chirp, 1, -sign);
      transformPadded(padded, -1);
      kernels.multiplyValues(padded, 1, size, lines, filter, 1 / size, -sign); // the filter is even, so this holds
      transformPadded(padded, 1);
      kernels.multiplyValues(padded, 1, length, lines, chirp, 1, -sign);
      scratch.copy(block, padded, count);
    }
  };
}

function chirpOf(length: number): Chirp {
  const size = nextPowerOfTwo(2 * length - 1);
  const chirpAt = (n: number, sign: number): Complex =>
    phasor((sign * ((n * n) % (2 * length))) / (2 * length), n < length ? 1 : 0);
  return {
    chirp: tabulate([length], (n) => chirpAt(n, -1)).data,
    filter: fft(tabulate([size], (n) => chirpAt(Math.min(n, size - n), 1))),
  };
}
