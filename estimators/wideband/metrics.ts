/** The two figures of merit of section VII. */
import {
  reshape,
  sizeOf,
  slices,
  type ComplexArray,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { energy, innerProduct, subtract } from '../../core/elementwise.js';
import { mean } from '../../core/statistics.js';

/** ‖Ĉ − C‖² / ‖C‖² in the Frobenius norm, averaged over subcarriers, from the lags of each: subcarriers × elements. */
export function covarianceNmse(lags: ComplexMatrix, trueLags: ComplexMatrix): number {
  return meanOverRows(lags, trueLags, (found, truth) => toeplitzEnergy(subtract(found, truth)) / toeplitzEnergy(truth));
}

/**
 * η of eq 44, |ĥᴴ h| / (‖ĥ‖ ‖h‖), averaged over all but the last axis. It is an amplitude: a beam keeps η² of the power.
 * An estimate of zero points nowhere, and scores 0.
 */
export function beamEfficiency(channel: ComplexArray, trueChannel: ComplexArray): number {
  return meanOverRows(channel, trueChannel, (found, truth) =>
    energy(found) === 0 ? 0 : Math.sqrt(powerOf(innerProduct(found, truth)) / energy(found) / energy(truth)),
  );
}

/** Lag n stands 2 (M − n) times in the matrix, and lag 0 M times. */
function toeplitzEnergy({ shape: [size], data }: ComplexVector): number {
  return data.reduce((sum, part, i) => sum + (i < 2 ? size : 2 * (size - (i >> 1))) * part * part, 0);
}

/** Rows whose truth is zero have no relative error, and are left out. */
function meanOverRows(
  estimate: ComplexArray,
  truth: ComplexArray,
  score: (found: ComplexVector, truth: ComplexVector) => number,
): number {
  const shape = [sizeOf(truth.shape.slice(0, -1)), sizeOf(truth.shape.slice(-1))] as const;
  const found = slices(reshape(estimate, shape));
  const scores = slices(reshape(truth, shape)).flatMap((row, i) => (energy(row) > 0 ? [score(found[i], row)] : []));
  return mean(scores);
}
