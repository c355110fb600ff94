import type { ComplexMatrix } from '../../core/arrays.js';
import type { Smoothing } from '../../core/antennas/smoothing.js';
import { gram, trace } from '../../core/linalg/matrix.js';
import { badInput } from '../inputs.js';

/** All that the angle estimators need to know of a recording, from a digital array or a hybrid one. */
export interface Observation {
  /** elements × elements */
  readonly covariance: ComplexMatrix;
  /** How many snapshots it averages. */
  readonly snapshots: number;
  /** The snapshots themselves, elements × snapshots, where they are at hand. */
  readonly samples?: ComplexMatrix;
  /** The covariance that noise alone would give, up to a factor, unless that is white. */
  readonly noiseCovariance?: ComplexMatrix;
  /** The lower triangular C with C Cᴴ = the smoothed covariance of the noise, unless that is white. */
  readonly noiseFactor?: (smoothing: Smoothing | undefined) => ComplexMatrix;
}

/** Y Yᴴ / N, with no mean removed. */
export function sampleCovariance(snapshots: ComplexMatrix): ComplexMatrix {
  return gram(snapshots, 1 / snapshots.shape[1]);
}

/** @param input the recording that the covariance came from, for the error */
export function requireSignal(covariance: ComplexMatrix, input: string): void {
  const power = trace(covariance);
  if (power === 0) throw allZero(input);
  if (!Number.isFinite(power)) throw badInput(input, 'is so large that its power overflows.', 'Scale it down.');
}

export function allZero(input: string): Error {
  return badInput(input, 'is all zero.', 'Check that the receiver was recording, and that this is the right array.');
}
