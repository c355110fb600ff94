import type { ComplexMatrix } from '../../core/arrays.js';
import { leadingHermitianEigen, tallGramEigen } from '../../core/linalg/hermitian-eigen.js';
import { adjoint, multiply } from '../../core/linalg/matrix.js';
import { qr } from '../../core/linalg/qr.js';
import { countSubarrays, smooth, type Smoothing } from '../../core/antennas/smoothing.js';
import { centroHermitianEigen } from '../../core/linalg/symmetric-eigen.js';
import { solveTriangular } from '../../core/linalg/triangular.js';
import type { LeadingEigen } from '../../core/linalg/tridiagonal-eigen.js';
import { countSources } from './mdl.js';
import type { Observation } from './observation.js';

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

/** With fewer snapshots than this share of the elements, the eigenproblem is quicker among the snapshots. */
const FEW_SNAPSHOTS = 0.8;

/** Splits an observation into signal and noise. */
export function decompose(
  observation: Observation,
  smoothing: Smoothing | undefined,
  given: number | 'auto',
): Subspace {
  const covariance = smooth(observation.covariance, smoothing);
  const factor = observation.noiseFactor?.(smoothing);
  const eigen = factor
    ? leadingHermitianEigen(whiten(covariance, factor))
    : smoothing
      ? centroHermitianEigen(covariance)
      : eigenOf(observation);

  // Smoothing averages every subarray, forwards and backwards. Counting snapshots alone would miss weak paths.
  const views = smoothing ? 2 * countSubarrays(smoothing) : 1;
  const counted = countSources(eigen.values, views * observation.snapshots);
  const sources = given === 'auto' ? counted : given;
  const basis = (): ComplexMatrix => (factor ? qr(multiply(factor, eigen.leading(sources))).q : eigen.leading(sources));
  return { covariance, eigenvalues: eigen.values, sources, counted, basis };
}

function eigenOf({ covariance, samples, snapshots }: Observation): LeadingEigen<ComplexMatrix> {
  const areFew = samples && snapshots < FEW_SNAPSHOTS * covariance.shape[0];
  return areFew ? tallGramEigen(samples, 1 / snapshots) : leadingHermitianEigen(covariance);
}

/** C⁻¹ R C⁻ᴴ */
function whiten(covariance: ComplexMatrix, factor: ComplexMatrix): ComplexMatrix {
  return solveTriangular('lower', factor, adjoint(solveTriangular('lower', factor, covariance)));
}
