/** The offsets between RF chains. The channels of one capture are coherent, even where two captures are not. */
import { column, range, reshape, slice, slices, stack, type ComplexMatrix } from '../../core/arrays.js';
import { dividedBy, type Complex } from '../../core/complex.js';
import { conjugate, innerProduct, scale } from '../../core/elementwise.js';
import { hermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { multiplyByAdjoint, trace } from '../../core/linalg/matrix.js';
import { phasor, phaseTurns } from '../../core/portable-math.js';
import { badInput } from '../inputs.js';
import type { ResponseFit } from './response.js';

/**
 * A digital array's response to one source is the principal eigenvector of its covariance.
 * The variance is Anderson's for an eigenvector over equal noise eigenvalues.
 *
 * @param snapshots chains × samples
 */
export function digitalResponse(snapshots: ComplexMatrix): ResponseFit {
  const [chains, samples] = snapshots.shape;
  if (chains < 2 || samples < 2)
    throw badInput('snapshots', 'is too small.', 'Give two chains and two samples or more.');
  const covariance = multiplyByAdjoint(snapshots, snapshots);
  const { values, vectors } = hermitianEigen(covariance, 1);
  const signal = values[0];
  const noise = Math.max(0, (trace(covariance) - signal) / (chains - 1));
  // Noise alone spreads the eigenvalues up to the Marchenko-Pastur edge.
  const excess = signal - noise * (1 + Math.sqrt(chains / samples)) ** 2;
  return {
    response: reshape(column(vectors, 0), [chains, 1]),
    variance: excess > 0 ? (signal * noise) / (samples * excess ** 2) : Infinity,
    lagging: false,
  };
}

/**
 * Gives chains that were each measured by power the phases between them.
 *
 * @param atRest chains × samples, under the weights at which each chain's own phase is zero
 * @param turned the same, with every chain but the first advanced by about 90°
 */
export function joinChains(fit: ResponseFit, atRest: ComplexMatrix, turned?: ComplexMatrix): ResponseFit {
  const before = againstFirst(atRest);
  const lagging = turned !== undefined && lags(before, againstFirst(turned));
  // Power cannot tell a response under lagging shifters from its conjugate under leading ones.
  const own = slices(lagging ? conjugate(fit.response) : fit.response);
  const joined = own.map((chain, index) => scale(chain, phasor(phaseTurns(before[index]))));
  return { ...fit, response: stack(joined), lagging };
}

function againstFirst(snapshots: ComplexMatrix): Complex[] {
  return slices(snapshots).map((chain) => innerProduct(slice(snapshots, 0), chain));
}

function lags(before: readonly Complex[], after: readonly Complex[]): boolean {
  const advances = range(before.length).map((chain) => dividedBy(after[chain], before[chain]).im || 0);
  return advances.reduce((sum, advance) => sum + advance) < 0;
}
