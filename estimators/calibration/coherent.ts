import { complexArray, tabulate, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { conjugate, energy, subtract } from '../../core/elementwise.js';
import { multiply, transpose } from '../../core/linalg/matrix.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { badInput } from '../inputs.js';
import type { ResponseFit } from './response.js';

/** Weights of 0° and 180° alone fit either sense equally, so the other sense must fit clearly better. */
const CLEARLY_LESS = 0.5;

/**
 * Least squares on y[step, chain] = Σₘ w[step, m] h[chain, m] + leak[chain]. The constant takes up leakage past the
 * shifters and the receiver's DC offset. Assumes that source and receiver keep their phase from step to step.
 *
 * @param outputs steps × chains
 * @param weights steps × ports, the same on every chain
 */
export function coherentResponse(outputs: ComplexMatrix, weights: ComplexMatrix): ResponseFit {
  const [leading, lagging] = [fit(outputs, weights), fit(outputs, conjugate(weights))];
  const rounding = 1e-20 * energy(leading.response);
  const lags = lagging.variance + rounding < CLEARLY_LESS * leading.variance;
  return { ...(lags ? lagging : leading), lagging: lags };
}

function fit(outputs: ComplexMatrix, weights: ComplexMatrix): Omit<ResponseFit, 'lagging'> {
  const [[steps, chains], [, ports]] = [outputs.shape, weights.shape];
  const design = tabulate([steps, ports + 1], (at) => {
    const [step, port] = [Math.floor(at / (ports + 1)), at % (ports + 1)];
    return port < ports ? valueAt(weights, step * ports + port) : { re: 1, im: 0 };
  });
  const spare = steps - ports - 1;
  const solution = spare > 0 ? leastSquares(design, outputs) : undefined;
  if (!solution) {
    throw badInput('weights', `do not tell ${ports} ports apart.`, `Measure more than ${ports + 1} different states.`);
  }
  const noisePower = energy(subtract(outputs, multiply(design, solution))) / (spare * chains);
  const byPort = complexArray([ports, chains], solution.data.subarray(0, 2 * ports * chains));
  return { response: transpose(byPort), variance: (noisePower * ports) / energy(weights) };
}
