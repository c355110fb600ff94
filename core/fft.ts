import RadixFft from 'fft.js';
import { complexArray, copy, sizeOf, tabulate, type ComplexArray, type Shape } from './arrays.js';
import { RecentValues } from './memo.js';
import { cosTurns, phasor, sinTurns } from './portable-math.js';

/** Writes the forward transform of `input` to `output`. Both are interleaved, and they must not overlap. */
export type FftPlan = (output: Float64Array, input: Float64Array) => void;

const plans = new RecentValues<number, FftPlan>(32);

/** The transform X[k] = Σₙ x[n] exp(−j 2π k n / length), for any length. Calling it allocates nothing. */
export function fftPlan(length: number): FftPlan {
  return plans.get(length, () => {
    if (length <= 1) return (output, input) => output.set(input);
    return length === nextPowerOfTwo(length) ? radixPlan(length) : bluesteinPlan(length);
  });
}

export function nextPowerOfTwo(least: number): number {
  return least <= 1 ? 1 : 1 << (32 - Math.clz32(least - 1));
}

/** The forward transform along one axis, by default the last. */
export function fft<S extends Shape>(array: ComplexArray<S>, axis = array.shape.length - 1): ComplexArray<S> {
  return transformLines(array, axis, 1, 1);
}

/** The inverse of `fft`, with the factor 1 / length. */
export function inverseFft<S extends Shape>(array: ComplexArray<S>, axis = array.shape.length - 1): ComplexArray<S> {
  return transformLines(array, axis, -1, 1 / array.shape[axis]);
}

/** The signed frequency of a bin, in cycles per `length` samples. The bin at half the rate counts as negative. */
export function signedBin(bin: number, length: number): number {
  return 2 * bin < length ? bin : bin - length;
}

/** Conjugating before and after (`sign` −1) turns the forward transform into the inverse. */
function transformLines<S extends Shape>(
  array: ComplexArray<S>,
  axis: number,
  sign: 1 | -1,
  factor: number,
): ComplexArray<S> {
  const result = copy(array);
  const { data } = result;
  const length = array.shape[axis];
  const stride = 2 * sizeOf(array.shape.slice(axis + 1));
  const plan = fftPlan(length);
  const [line, spectrum] = [new Float64Array(2 * length), new Float64Array(2 * length)];
  for (let block = 0; block < data.length; block += length * stride) {
    for (let start = block; start < block + stride; start += 2) {
      for (let i = 0, at = start; i < line.length; i += 2, at += stride) {
        line[i] = data[at];
        line[i + 1] = sign * data[at + 1];
      }
      plan(spectrum, line);
      for (let i = 0, at = start; i < line.length; i += 2, at += stride) {
        data[at] = factor * spectrum[i];
        data[at + 1] = sign * factor * spectrum[i + 1];
      }
    }
  }
  return result;
}

function radixPlan(length: number): FftPlan {
  const radix = new RadixFft(length);
  // fft.js makes its twiddle factors with Math.cos, and the twin needs the same bits on every Node.
  radix.table = Array.from({ length: 2 * length }, (_, i) => (i % 2 === 0 ? cosTurns : sinTurns)(-(i >> 1) / length));
  return (output, input) => radix.transform(output, input);
}

/** Bluestein: with k n = (k² + n² − (k − n)²) / 2 the transform is a convolution, done at a power of two. */
function bluesteinPlan(length: number): FftPlan {
  const size = nextPowerOfTwo(2 * length - 1);
  const transform = fftPlan(size);
  const chirp = tabulate([length], (n) => phasor(-((n * n) % (2 * length)) / (2 * length))).data;
  const kernel = complexArray([size]);
  for (let n = 0; n < length; n++) {
    for (const at of [2 * n, 2 * ((size - n) % size)]) {
      kernel.data[at] = chirp[2 * n] / size;
      kernel.data[at + 1] = -chirp[2 * n + 1] / size;
    }
  }
  const filter = fft(kernel).data;
  const [a, b] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  return (output, input) => {
    a.fill(0, 2 * length);
    for (let i = 0; i < 2 * length; i += 2) {
      a[i] = input[i] * chirp[i] - input[i + 1] * chirp[i + 1];
      a[i + 1] = input[i] * chirp[i + 1] + input[i + 1] * chirp[i];
    }
    transform(b, a);
    for (let i = 0; i < 2 * size; i += 2) {
      a[i] = b[i] * filter[i] - b[i + 1] * filter[i + 1];
      a[i + 1] = -(b[i] * filter[i + 1] + b[i + 1] * filter[i]);
    }
    transform(b, a);
    for (let i = 0; i < 2 * length; i += 2) {
      output[i] = b[i] * chirp[i] + b[i + 1] * chirp[i + 1];
      output[i + 1] = b[i] * chirp[i + 1] - b[i + 1] * chirp[i];
    }
  };
}
