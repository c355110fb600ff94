/** Hermitian Toeplitz matrices. Each is given by its first column, the lags: T[i, j] = lags[i − j] for i ≥ j. */
import { complexArray, type ComplexMatrix, type ComplexVector } from './arrays.js';
import { addScaled, conjugate, scale } from './elementwise.js';
import { fft, fftPlan, inverseFft, nextPowerOfTwo, placeFft } from './fft.js';
import { withScratch } from './scratch.js';

/** Writes a matrix's product with `input` to `output`, which may be the same vector. */
export type LinearMap = (output: ComplexVector, input: ComplexVector) => void;

/** x ↦ ifft(fft(x) ⊙ spectrum). A shorter input is padded with zeros, and a shorter output is cut. */
export function circulantProduct({ shape: [size], data: spectrum }: ComplexVector): LinearMap {
  return ({ data: output }, { data: input }) =>
    withScratch((scratch, kernels) => {
      const x = scratch.put(input, 2 * size);
      const transform = placeFft(scratch, size);
      transform(x, -1);
      kernels.multiplyValues(x, 1, size, 1, scratch.put(spectrum), 1 / size, 1);
      transform(x, 1);
      output.set(scratch.view(x, output.length));
    });
}

/** The transform of a vector, padded so far that circular convolution with it is linear. */
function paddedSpectrum({ shape: [size], data }: ComplexVector): ComplexVector {
  const padded = complexArray([nextPowerOfTwo(2 * size - 1)]);
  padded.data.set(data);
  return fft(padded);
}

/** Σ x[i + n] x*[i] over all i and all rows x, for each lag n. */
export function autocorrelationSum({ shape: [, size], data: rows }: ComplexMatrix): ComplexVector {
  const power = complexArray([nextPowerOfTwo(2 * size - 1)]);
  const transform = fftPlan(power.shape[0]);
  const spectrum = new Float64Array(power.data.length);
  for (let at = 0; at < rows.length; at += 2 * size) {
    transform(spectrum, rows.subarray(at, at + 2 * size));
    for (let i = 0; i < spectrum.length; i += 2)
      power.data[i] += spectrum[i] * spectrum[i] + spectrum[i + 1] * spectrum[i + 1];
  }
  return complexArray([size], inverseFft(power).data.slice(0, 2 * size));
}

/** x ↦ T x in O(N log N), through a circulant matrix that holds T in its corner. */
export function toeplitzProduct(lags: ComplexVector): LinearMap {
  // T is its lower triangle plus that triangle's adjoint, less the diagonal that both hold.
  const spectrum = paddedSpectrum(lags);
  const { data } = spectrum;
  for (let i = 0; i < data.length; i += 2) {
    data[i] = 2 * data[i] - lags.data[0];
    data[i + 1] = 0;
  }
  return circulantProduct(spectrum);
}

/**
 * x ↦ T⁻¹ x in O(N log N), after O(N²) once. By the Gohberg-Semencul formula, T⁻¹ = (A Aᴴ − B Bᴴ) / error, where A and
 * B are lower triangular Toeplitz: A holds T's prediction filter, and B the same reversed, conjugated and delayed.
 *
 * @returns undefined where T is not positive definite to working precision; the caller knows what that means
 */
export function toeplitzInverse(lags: ComplexVector): LinearMap | undefined {
  const prediction = levinson(lags);
  if (!prediction) return undefined;
  const { filter, error } = prediction;
  const reversed = complexArray(lags.shape);
  for (let i = 2, end = filter.data.length; i < end; i += 2) {
    reversed.data[i] = filter.data[end - i];
    reversed.data[i + 1] = -filter.data[end - i + 1];
  }
  const [forward, backward] = [filter, reversed].map((column) => triangularGram(scale(column, 1 / Math.sqrt(error))));
  const part = complexArray(lags.shape);
  return (output, input) => {
    backward(part, input);
    forward(output, input);
    addScaled(output, part, -1);
  };
}

/** x ↦ L Lᴴ x, for the lower triangular Toeplitz L with this first column. */
function triangularGram(column: ComplexVector): LinearMap {
  const spectrum = paddedSpectrum(column);
  const [lower, upper] = [circulantProduct(spectrum), circulantProduct(conjugate(spectrum))];
  return (output, input) => {
    upper(output, input);
    lower(output, output);
  };
}

/** The Levinson-Durbin recursion: the filter a with a[0] = 1 and T a = (error, 0, … 0). */
function levinson({ shape: [size], data: r }: ComplexVector): { filter: ComplexVector; error: number } | undefined {
  const filter = complexArray([size]);
  const a = filter.data;
  const least = size * Number.EPSILON * Math.abs(r[0]);
  let error = r[0];
  a[0] = 1;
  for (let last = 2; last < a.length && error > least; last += 2) {
    let re = 0;
    let im = 0;
    for (let i = 0; i < last; i += 2) {
      re -= r[last - i] * a[i] - r[last - i + 1] * a[i + 1];
      im -= r[last - i] * a[i + 1] + r[last - i + 1] * a[i];
    }
    re /= error;
    im /= error;
    for (let i = 0, j = last; i <= j; i += 2, j -= 2) {
      const xr = a[i], xi = a[i + 1], yr = a[j], yi = a[j + 1]; // prettier-ignore
      a[i] = xr + re * yr + im * yi;
      a[i + 1] = xi + im * yr - re * yi;
      a[j] = yr + re * xr + im * xi;
      a[j + 1] = yi + im * xr - re * xi;
    }
    error *= 1 - re * re - im * im;
  }
  return error > least ? { filter, error } : undefined;
}
