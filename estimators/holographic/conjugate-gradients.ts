/**
 * Exact MMSE in O(N log N) a step: conjugate gradients on Q x = y, preconditioned by the circulant matrix that the DFT
 * estimator puts in Q's place (T. Chan, "An optimal circulant preconditioner for Toeplitz systems", 1988).
 */
import { complexArray, copy, type ComplexVector } from '../../core/arrays.js';
import { addScaled, energy, innerProduct } from '../../core/elementwise.js';
import { circulantProduct, toeplitzProduct, type LinearMap } from '../../core/linalg/toeplitz.js';
import { badInput } from '../inputs.js';
import { binPowersOf, mapBlocks, plusWhite } from './covariance.js';
import { lessNoise, type ChannelFilter } from './filters.js';

export interface Stopping {
  /** On ‖residual‖ / ‖y‖ */
  readonly tolerance: number;
  readonly maxIterations: number;
}

export function iterativeMmseFilter(lags: ComplexVector, noisePower: number, stopping: Stopping): ChannelFilter {
  const product = toeplitzProduct(plusWhite(lags, noisePower));
  const inverseBins = complexArray(lags.shape);
  binPowersOf(lags, 1).forEach((power, k) => (inverseBins.data[2 * k] = 1 / (Math.max(power, 0) + noisePower)));
  const precondition = circulantProduct(inverseBins);
  return {
    apply(blocks) {
      let [iterations, converged] = [0, true];
      const solved = mapBlocks(blocks, (output, block) => {
        const outcome = solve(product, precondition, block, stopping);
        output.data.set(outcome.solution.data);
        iterations = Math.max(iterations, outcome.iterations);
        converged &&= outcome.converged;
      });
      return { channel: lessNoise(blocks, solved, noisePower), iterations, converged };
    },
  };
}

function solve(
  product: LinearMap,
  precondition: LinearMap,
  target: ComplexVector,
  { tolerance, maxIterations }: Stopping,
): { solution: ComplexVector; iterations: number; converged: boolean } {
  const solution = complexArray(target.shape);
  const residual = copy(target);
  const goal = tolerance ** 2 * energy(target);
  let [direction, work] = [complexArray(target.shape), complexArray(target.shape)];
  let iterations = 0;
  for (let previous = Infinity; iterations < maxIterations && energy(residual) > goal; iterations++) {
    precondition(work, residual);
    const size = innerProduct(residual, work).re;
    addScaled(work, direction, size / previous);
    [direction, work, previous] = [work, direction, size];
    product(work, direction);
    const curvature = innerProduct(direction, work).re;
    if (!(curvature > 0)) {
      const cure = 'Check that it is the first column of a covariance, or set solver=direct.';
      throw badInput('lags', 'gives a matrix that is not positive definite, even with the noise added.', cure);
    }
    addScaled(solution, direction, size / curvature);
    addScaled(residual, work, -size / curvature);
  }
  return { solution, iterations, converged: energy(residual) <= goal };
}
