/** Hermitian Toeplitz matrices. Each is given by its first column, the lags: T[i, j] = lags[i − j] for i ≥ j. */
import { complexArray, realArray, toComplex, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { fft, inverseFft, nextPowerOfTwo, placeFft } from '../signal/fft.js';
import { withScratch } from '../scratch.js';
import { powerSpectrum } from '../signal/spectra.js';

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
export function autocorrelationSum(rows: ComplexMatrix): ComplexVector {
  const [, size] = rows.shape;
  const bins = nextPowerOfTwo(2 * size - 1);
  const powers = toComplex(realArray([bins], powerSpectrum(rows, { bins })));
  return complexArray([size], inverseFft(powers).data.subarray(0, 2 * size));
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
 * x ↦ T⁻¹ x for each row x, in O(N log N), after O(N²) once. By the Gohberg-Semencul formula,
 * T⁻¹ = (A Aᴴ − B Bᴴ) / error, where A and B are lower triangular Toeplitz: A holds T's prediction filter, and
 * B the same reversed, conjugated and delayed.
 *
 * @returns undefined where T is not positive definite to working precision; the caller knows what that means
 */
export function toeplitzInverse(lags: ComplexVector): ((rows: ComplexMatrix) => ComplexMatrix) | undefined {
  const [size] = lags.shape;
  const bins = nextPowerOfTwo(2 * size - 1);
  const spectra = withScratch((scratch, kernels) => {
    const filters = scratch.zeros(4 * bins);
    const error = kernels.levinson(filters, scratch.put(lags.data), size);
    if (error === 0) return undefined;
    kernels.delayedBackwardFilter(filters + 16 * bins, filters, size);
    placeFft(scratch, bins, 2)(filters, -1);
    kernels.rescale(filters, 32 * bins, 1 / (bins * Math.sqrt(error)));
    return scratch.take(filters, 4 * bins);
  });
  return spectra && ((rows) => applyGohbergSemencul(spectra, rows));
}

/** @param spectra of A's first column and then of B's, with the factors of the formula and of the inverse FFT */
function applyGohbergSemencul(spectra: Float64Array, { shape, data }: ComplexMatrix): ComplexMatrix {
  const [size, bins] = [shape[1], spectra.length / 4];
  return withScratch((scratch, kernels) => {
    const [rows, filters, forward] = [scratch.put(data), scratch.put(spectra), scratch.reserve(4 * bins)];
    const backward = forward + 16 * bins;
    const transform = placeFft(scratch, bins);
    for (let row = rows; row < rows + data.byteLength; row += 16 * size) {
      scratch.copy(forward, row, 2 * size, 2 * bins);
      transform(forward, -1);
      scratch.copy(backward, forward, 2 * bins);
      kernels.multiplyValues(forward, 1, 2 * bins, 1, filters, 1, -1);
      for (const half of [forward, backward]) {
        transform(half, 1);
        scratch.copy(half, half, 2 * size, 2 * bins);
        transform(half, -1);
      }
      kernels.multiplyValues(forward, 1, 2 * bins, 1, filters, 1, 1);
      kernels.addRealScaled(forward, backward, 16 * bins, -1);
      transform(forward, 1);
      scratch.copy(row, forward, 2 * size);
    }
    return complexArray(shape, scratch.take(rows, data.length));
  });
}
