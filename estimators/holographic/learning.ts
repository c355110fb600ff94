/** Estimates of Q = R + σ² I from past blocks, one a row (eqs 15 to 21). */
import {
  complexArray,
  realArray,
  slices,
  toComplex,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import { energy, hadamard, scale } from '../../core/elementwise.js';
import { fft, inverseFft } from '../../core/fft.js';
import { gram, transpose } from '../../core/matrix.js';
import { sinTurns } from '../../core/portable-math.js';
import { paddedSpectrum } from '../../core/toeplitz.js';
import { acrossArray, binPowersOf, type Covariance } from './covariance.js';

export const LEARNING_RULES = ['sample', 'shrinkage', 'toeplitz', 'tapered'] as const;

export interface Learning {
  readonly learn: (typeof LEARNING_RULES)[number];
  /** η of eq 16 */
  readonly shrinkage: number;
}

export function learnCovariance(past: ComplexMatrix, { learn, shrinkage }: Learning): Covariance {
  if (learn === 'toeplitz') return averagedLags(past);
  if (learn === 'tapered') return taperedLags(past);
  const [blocks, size] = past.shape;
  const sum = gram(transpose(past));
  const result = scale(sum, (learn === 'shrinkage' ? shrinkage : 1) / blocks);
  for (let at = 0; at < sum.data.length; at += 2 * (size + 1)) result.data[at] = sum.data[at] / blocks;
  return result;
}

/** The bin powers of `learnCovariance`'s result, with no matrix formed. */
export function learnBinPowers(past: ComplexMatrix, { learn, shrinkage }: Learning, rows: number): Float64Array {
  if (learn === 'tapered') return binPowersOf(taperedLags(past), rows);
  // Averaging along diagonals leaves the bin powers as they are, so `toeplitz` is `sample` here.
  const [blocks, size] = past.shape;
  const periodogram = meanPower(past, (block) => acrossArray(fft, block, rows)).map((power) => power / size);
  if (learn !== 'shrinkage') return periodogram;
  const level = energy(past) / (blocks * size);
  return periodogram.map((power) => shrinkage * power + (1 - shrinkage) * level);
}

/** Eq 19. It is unbiased, but can be indefinite. */
function averagedLags(past: ComplexMatrix): ComplexVector {
  const [, size] = past.shape;
  const sums = autocorrelation(past, paddedSpectrum);
  return complexArray(
    [size],
    sums.data.map((value, i) => value / (size - (i >> 1))),
  );
}

/** The autocorrelation under a Hann taper. It is never indefinite, and leaks little power into weak directions. */
function taperedLags(past: ComplexMatrix): ComplexVector {
  const [, size] = past.shape;
  const taper = complexArray([size]);
  for (let i = 0; i < size; i++) taper.data[2 * i] = sinTurns((i + 0.5) / (2 * size)) ** 2;
  return scale(
    autocorrelation(past, (block) => paddedSpectrum(hadamard(block, taper))),
    1 / energy(taper),
  );
}

/** The mean over blocks of Σᵢ x[i + n] x*[i], given the padded spectrum of each block's x. */
function autocorrelation(past: ComplexMatrix, spectrumOf: (block: ComplexVector) => ComplexVector): ComplexVector {
  const [, size] = past.shape;
  const power = meanPower(past, spectrumOf);
  return complexArray([size], inverseFft(toComplex(realArray([power.length], power))).data.slice(0, 2 * size));
}

function meanPower(past: ComplexMatrix, spectrumOf: (block: ComplexVector) => ComplexVector): Float64Array {
  let mean = new Float64Array(0);
  for (const block of slices(past)) {
    const { data } = spectrumOf(block);
    if (mean.length === 0) mean = new Float64Array(data.length / 2);
    for (let k = 0; k < mean.length; k++) mean[k] += (data[2 * k] ** 2 + data[2 * k + 1] ** 2) / past.shape[0];
  }
  return mean;
}
