import type { ComplexMatrix } from '../../core/arrays.js';
import { leadingHermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { adjoint, multiply } from '../../core/linalg/matrix.js';
import { qr } from '../../core/linalg/qr.js';
import { smooth } from '../../core/antennas/smoothing.js';
import { centroHermitianEigen } from '../../core/linalg/symmetric-eigen.js';
import { solveTriangular } from '../../core/linalg/triangular.js';
import { badSetting } from '../../core/validation.js';
import { countSources } from './mdl.js';
import type { Observation } from './observation.js';
import type { AngleSettings } from './settings.js';

export interface Subspace {
  /** After smoothing. */
  readonly covariance: ComplexMatrix;
  /** After smoothing and whitening; descending. */
  readonly eigenvalues: Float64Array;
  /** The number given, or else `counted`. */
  readonly sources: number;
  /** The number that the eigenvalues show. */
  readonly counted: number;
  /** An orthonormal basis of the signal subspace, one column a source. It is computed on demand. */
  readonly basis: () => ComplexMatrix;
}

/** Splits an observation into signal and noise. */
export function decompose(observation: Observation, settings: AngleSettings): Subspace {
  const { subarray } = settings;
  const [elements] = observation.covariance.shape;
  requireRoom(elements, settings);
  const covariance = smooth(observation.covariance, subarray);
  const factor = observation.noiseFactor?.(subarray);
  const eigen =
    subarray !== undefined && !factor
      ? centroHermitianEigen(covariance)
      : leadingHermitianEigen(factor ? whiten(covariance, factor) : covariance);

  // Smoothing averages every subarray, forwards and backwards. Counting snapshots alone would miss weak paths.
  const views = subarray === undefined ? 1 : 2 * (elements - subarray + 1);
  const counted = countSources(eigen.values, views * observation.snapshots);
  const sources = settings.sources === 'auto' ? counted : settings.sources;
  const basis = (): ComplexMatrix => (factor ? qr(multiply(factor, eigen.leading(sources))).q : eigen.leading(sources));
  return { covariance, eigenvalues: eigen.values, sources, counted, basis };
}

export function requireRoom(elements: number, { sources, subarray }: AngleSettings): void {
  if (subarray !== undefined && subarray > elements) {
    const problem = `is ${subarray}, but the array has ${elements} elements.`;
    throw badSetting(['subarray'], problem, `Choose from 2 to ${elements}.`);
  }
  const size = subarray ?? elements;
  if (sources !== 'auto' && sources >= size) {
    const array = subarray === undefined ? 'an array' : 'a subarray';
    const problem = `is ${sources}, but ${array} of ${size} elements resolves at most ${size - 1}.`;
    throw badSetting(['sources'], problem, size < elements ? 'Lower it, or raise subarray.' : 'Lower it.');
  }
}

/** C⁻¹ R C⁻ᴴ */
function whiten(covariance: ComplexMatrix, factor: ComplexMatrix): ComplexMatrix {
  return solveTriangular('lower', factor, adjoint(solveTriangular('lower', factor, covariance)));
}
