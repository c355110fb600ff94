/**
 * Digital signal reconstruction: Y = B⁺ Z. Xu et al., eqs. (10) to (14), for any codebook of full rank.
 * Assumes that each symbol is held through a whole sweep, and that noise is fresh at each step.
 */
import { reshape, slices, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import { cholesky } from '../../core/linalg/cholesky.js';
import { energy, subtract } from '../../core/elementwise.js';
import type { Warn } from '../../core/errors.js';
import {
  adjoint,
  gram,
  identity,
  joinColumns,
  multiply,
  multiplyByAdjoint,
  submatrix,
} from '../../core/linalg/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { smooth } from '../../core/antennas/smoothing.js';
import { sampleCovariance, type Observation } from '../angles/observation.js';
import { badInput } from '../inputs.js';
import { MAX_CONDITION_NUMBER, invertCodebook, type Inverse } from './codebook.js';

type Noise = Pick<Observation, 'noiseCovariance' | 'noiseFactor'>;

/** Noise this close to white, per element, is white: a unitary codebook in single precision comes within it. */
const WHITE_TOLERANCE = 1e-6;
const FULL_RANK_CURE = 'Sweep as many independent beams as there are elements, or set reconstruction=covariance.';

const noises = new WeakMap<Inverse, Noise>();

export function reconstructSignal(
  combiners: ComplexCube,
  sweep: ComplexCube,
  warn: Warn,
): Observation & { readonly conditionNumber: number } {
  const [steps, chains, snapshots] = sweep.shape;
  const inverse = invertCodebook(combiners, 'combiners', FULL_RANK_CURE);
  if (inverse.conditionNumber > MAX_CONDITION_NUMBER) {
    warn(
      'CODEBOOK_ILL_CONDITIONED',
      `The sweep's beams are all but dependent (condition number ${Math.round(inverse.conditionNumber)}), so the ` +
        'angles may be wrong. Sweep more beams, spread over all directions, or set reconstruction=covariance.',
    );
  }
  const noise = noises.get(inverse) ?? describeNoise(noiseCovariance(combiners, inverse));
  noises.set(inverse, noise);
  const signals = inverse.apply(reshape(sweep, [steps * chains, snapshots]));
  return { covariance: sampleCovariance(signals), snapshots, ...noise, conditionNumber: inverse.conditionNumber };
}

/** Q = Σₖ Gₖ Wₖᴴ Wₖ Gₖᴴ, where Gₖ is step k's columns of B⁺: what unit noise at the elements becomes in Y. */
function noiseCovariance(combiners: ComplexCube, { pseudoInverse }: Inverse): ComplexMatrix {
  const [, elements, chains] = combiners.shape;
  const weighted = slices(combiners).map((combiner, step) =>
    multiply(submatrix(pseudoInverse, 0, step * chains, elements, chains), gram(adjoint(combiner))),
  );
  return multiplyByAdjoint(joinColumns(weighted), pseudoInverse);
}

function describeNoise(covariance: ComplexMatrix): Noise {
  const [elements] = covariance.shape;
  if (energy(subtract(covariance, identity(elements))) < elements * WHITE_TOLERANCE ** 2) return {};
  const factors = new RecentValues<string, ComplexMatrix>(4);
  return {
    noiseCovariance: covariance,
    noiseFactor: (smoothing) =>
      factors.get(JSON.stringify([smoothing]), () => factorNoise(smooth(covariance, smoothing))),
  };
}

function factorNoise(covariance: ComplexMatrix): ComplexMatrix {
  const factor = cholesky(covariance);
  if (!factor) throw badInput('combiners', 'has beams that are all but dependent.', FULL_RANK_CURE);
  return factor;
}
