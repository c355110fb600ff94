/** Estimates of Q = R + σ² I from past blocks, one a row (eqs 15 to 21). */
import { range, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { scaleColumns } from '../../core/linalg/columns.js';
import { energy, scale } from '../../core/elementwise.js';
import { gram, transpose } from '../../core/linalg/matrix.js';
import { sinTurns } from '../../core/portable-math.js';
import { powerSpectrum } from '../../core/signal/spectra.js';
import { autocorrelationSum } from '../../core/linalg/toeplitz.js';
import { binPowersOf, type Covariance } from './covariance.js';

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
  const periodogram = powerSpectrum(past, { rows, factor: 1 / (blocks * size) });
  if (learn !== 'shrinkage') return periodogram;
  const level = energy(past) / (blocks * size);
  return periodogram.map((power) => shrinkage * power + (1 - shrinkage) * level);
}

/** Eq 19. It is unbiased, but can be indefinite. */
function averagedLags(past: ComplexMatrix): ComplexVector {
  const [blocks, size] = past.shape;
  const sums = autocorrelationSum(past);
  return { ...sums, data: sums.data.map((sum, i) => sum / (blocks * (size - (i >> 1)))) };
}

/** The autocorrelation under a Hann taper. It is never indefinite, and leaks little power into weak directions. */
function taperedLags(past: ComplexMatrix): ComplexVector {
  const [blocks, size] = past.shape;
  const taper = range(size).map((i) => sinTurns((i + 0.5) / (2 * size)) ** 2);
  const taperEnergy = taper.reduce((sum, value) => sum + value * value, 0);
  return scale(autocorrelationSum(scaleColumns(past, taper)), 1 / (blocks * taperEnergy));
}
