/**
 * A channel from steps that share no phase: zₖ = cₖ Wₖᴴ h, with one unknown complex cₖ for each step. Only the ratios
 * between a step's chains say anything of h, so a beam that is held from step to step serves as their reference.
 */
import {
  column,
  reshape,
  slices,
  stack,
  type ComplexCube,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import { energy, innerProduct, scale, subtract } from '../../core/elementwise.js';
import { hermitianEigen, singularValues } from '../../core/linalg/hermitian-eigen.js';
import { adjoint, adjointMultiply, gram, multiply } from '../../core/linalg/matrix.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { badInput } from '../inputs.js';

export interface RelativeChannel {
  /** Known up to one complex factor. */
  readonly channel: ComplexVector;
  /** The share of its power that is expected to be noise. */
  readonly noiseShare: number;
}

const REFINEMENTS = 10;
/** A second channel that fits within this factor of the best, or to rounding, is as good an answer. */
const MIN_MARGIN = 2;
const ROUNDING = 1e-12;

/**
 * Least squares over h and the cₖ in turn, from the h that needs no cₖ to be found.
 *
 * @param outputs steps × chains
 */
export function linkSteps(combiners: ComplexCube, outputs: ComplexMatrix, noisePower: number): RelativeChannel {
  const beams = slices(combiners).map(adjoint);
  const heard = slices(outputs);
  let channel = parallelChannel(beams, heard);
  const aligned = (): ComplexMatrix =>
    rowsOf(beams.map((step, k) => alignedBeams(step, multiply(step, channel), heard[k])));
  for (let round = 0; round < REFINEMENTS; round++) {
    const refined = leastSquares(aligned(), reshape(outputs, [outputs.data.length / 2]));
    if (!refined) throw ambiguous();
    channel = refined;
  }
  const noise = singularValues(aligned()).reduce((sum, value) => sum + noisePower / value ** 2, 0);
  return { channel, noiseShare: noise / energy(channel) };
}

/** The unit h whose Wₖᴴ h have the least left across the directions of the zₖ. */
function parallelChannel(beams: readonly ComplexMatrix[], heard: readonly ComplexVector[]): ComplexVector {
  const across = beams.map((step, k) => {
    const z = reshape(heard[k], [heard[k].shape[0], 1]);
    return subtract(step, scale(multiply(z, adjointMultiply(z, step)), 1 / (energy(z) || 1)));
  });
  const { values, vectors } = hermitianEigen(gram(adjoint(rowsOf(across))));
  const last = values.length - 1;
  if (values[last - 1] <= MIN_MARGIN * values[last] || values[last - 1] <= ROUNDING * values[0]) throw ambiguous();
  return column(vectors, last);
}

/** cₖ Wₖᴴ, with the cₖ that takes the expected outputs nearest to those heard. */
function alignedBeams(step: ComplexMatrix, expected: ComplexVector, heard: ComplexVector): ComplexMatrix {
  return scale(scale(step, innerProduct(expected, heard)), 1 / (energy(expected) || 1));
}

function rowsOf(steps: readonly ComplexMatrix[]): ComplexMatrix {
  const [chains, elements] = steps[0].shape;
  return reshape(stack(steps), [steps.length * chains, elements]);
}

function ambiguous(): Error {
  return badInput(
    'sweep',
    'fits more than one channel, so the phases of its steps cannot be linked.',
    'Hold a beam that hears the tone on one chain while the others sweep, and keep the scene still meanwhile.',
  );
}
