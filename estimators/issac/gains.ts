/** The complex gain of each path, once the steering matrix A of their angles is known. */
import { column, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { energy, innerProduct, scale } from '../../core/elementwise.js';
import type { Warn } from '../../core/errors.js';
import { hermitianEigen, singularValues } from '../../core/linalg/hermitian-eigen.js';
import { multiply } from '../../core/linalg/matrix.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { badSetting } from '../../core/validation.js';
import { badInput } from '../inputs.js';
import { MAX_CONDITION_NUMBER } from './codebook.js';
import type { Despread } from './pilots.js';

/** A digital array has no beams. */
type Heard = Partial<Despread> & Pick<Despread, 'outputs'>;

const STEER_AT_PATHS = 'Record the pilots through the beams of pathCombiner';

/** α = (B A)⁺ z. Xu et al., eq. (40), for any pilot beams B. */
export function gainsFromPilots(steering: ComplexMatrix, { beams, outputs }: Heard, warn: Warn): ComplexVector {
  const paths = steering.shape[1];
  const heard = beams ? multiply(beams, steering) : steering;
  const gains = leastSquares(heard, outputs);
  if (!gains) {
    const problem = `has fewer independent beams than the ${paths} paths: ${outputs.shape[0]} in all, repeats included.`;
    throw badInput('pilotCombiners', problem, `${STEER_AT_PATHS}, lower sources, or set gainsFrom=data.`);
  }
  const values = singularValues(heard);
  if (values[0] > MAX_CONDITION_NUMBER * values[paths - 1]) {
    warn(
      'GAINS_ILL_CONDITIONED',
      `The pilots barely tell the paths apart, so the gains may be mostly noise. ${STEER_AT_PATHS}, or lower sources.`,
    );
  }
  return gains;
}

/**
 * Beyond the paper. The strongest eigenvector of the data's covariance is the channel up to one complex factor, so the
 * pilots need fix only that. Assumes the same gains during data and pilots.
 */
export function gainsFromData(
  steering: ComplexMatrix,
  { beams, outputs }: Heard,
  covariance: ComplexMatrix,
): ComplexVector {
  const relative = leastSquares(steering, column(hermitianEigen(covariance, 1).vectors, 0));
  if (!relative) throw badSetting(['sources'], 'is too high: two of the paths found coincide.', 'Lower it.');
  const channel = multiply(steering, relative);
  const expected = beams ? multiply(beams, channel) : channel;
  const power = energy(expected);
  if (power === 0) throw badInput('pilotCombiners', 'hears none of the paths.', `${STEER_AT_PATHS}.`);
  return scale(scale(relative, innerProduct(expected, outputs)), 1 / power);
}
