/**
 * Covariance reconstruction: the R that best explains each step's Cₖ = Wₖᴴ R Wₖ. Xu et al., eqs. (16) to (21).
 * Symbols may differ from step to step.
 *
 * Eq. (20), (Vᴴ V + δ I)⁻¹ Vᴴ c, has elements² unknowns. This solves the equal Vᴴ (V Vᴴ + δ I)⁻¹ c, which has only
 * steps · chains² of them.
 */
import { complexArray, reshape, slices, stack, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import { cholesky, invertCholesky, solveCholesky } from '../../core/linalg/cholesky.js';
import { energy } from '../../core/elementwise.js';
import { fixedProduct } from '../../core/linalg/fixed-product.js';
import { addToDiagonal, adjoint, gram, trace } from '../../core/linalg/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { mixRows } from '../../core/signal/mixing.js';
import { badSetting } from '../../core/validation.js';
import { sampleCovariance, type Observation } from '../angles/observation.js';
import { badInput } from '../inputs.js';
import { codebookKey, stackBeams } from './codebook.js';

interface Solver {
  /** From each step's covariance, chains × chains, to that of the elements. */
  readonly solve: (stepCovariances: readonly ComplexMatrix[]) => ComplexMatrix;
  readonly noiseCovariance: ComplexMatrix;
}

/** At this size the inverse takes 270 MB and most of a minute. */
const MAX_UNKNOWNS = 4096;
/** A product with the inverse is quicker than substitution, but errs by ε / ridge where beams overlap. */
const MIN_RIDGE_TO_INVERT = 1e-6;

const solvers = new RecentValues<string, Solver>(2);

export function reconstructCovariance(combiners: ComplexCube, sweep: ComplexCube, ridge: number): Observation {
  const { solve, noiseCovariance } = solvers.get(`${ridge}:${codebookKey(combiners)}`, () =>
    makeSolver(combiners, ridge),
  );
  return { covariance: solve(slices(sweep).map(sampleCovariance)), snapshots: sweep.shape[2], noiseCovariance };
}

export function requireSolvable(steps: number, chains: number): void {
  const unknowns = steps * chains * chains;
  if (unknowns > MAX_UNKNOWNS) {
    const problem = `has ${steps} steps of ${chains} chains, so ${unknowns} covariance terms; ${MAX_UNKNOWNS} is the most.`;
    throw badInput('combiners', problem, 'Use fewer steps or chains, or set reconstruction=signal.');
  }
}

function makeSolver(codebook: ComplexCube, ridge: number): Solver {
  const [steps, , chains] = codebook.shape;
  requireSolvable(steps, chains);
  const unknowns = steps * chains * chains;
  if (energy(codebook) === 0) throw badInput('combiners', 'is all zero.', 'Supply the weights that were applied.');
  const beams = stackBeams(codebook);
  const combiners = slices(reshape(beams, [steps, chains, beams.shape[1]])).map(adjoint);
  const kernel = kernelOf(gram(beams), chains);
  addToDiagonal(kernel, (ridge * trace(kernel)) / unknowns);
  const factor = cholesky(kernel);
  if (!factor)
    throw badSetting(['ridge'], `is ${ridge}, too little for beams that overlap.`, 'Raise it, for instance to 0.001.');
  const [solveKernel, fromBeams] = [solverOf(factor, ridge), fixedProduct(adjoint(beams))];
  // As a mixer, the block diagonal X joins each beam to those of its own step.
  const rows = Int32Array.from({ length: unknowns }, (_, term) => rightBeamOf(term, chains));

  const solve: Solver['solve'] = (stepCovariances) => {
    const weights = reshape(solveKernel(reshape(stack(stepCovariances), [unknowns, 1])), [unknowns]);
    return fromBeams(mixRows({ outputs: steps * chains, rows, weights }, beams)); // R = Bᴴ X B
  };
  const noise = solve(combiners.map((combiner) => gram(adjoint(combiner))));
  return { solve, noiseCovariance: noise };
}

function solverOf(factor: ComplexMatrix, ridge: number): (measured: ComplexMatrix) => ComplexMatrix {
  if (ridge < MIN_RIDGE_TO_INVERT) return (measured) => solveCholesky(factor, measured);
  return fixedProduct(invertCholesky(factor));
}

/**
 * V Vᴴ, whose entry for the terms Cᵢ[a, b] and Cⱼ[c, d] is (Wᵢᴴ Wⱼ)[a, c] · conj((Wᵢᴴ Wⱼ)[b, d]).
 *
 * @param overlaps B Bᴴ, whose blocks are the Wᵢᴴ Wⱼ
 */
function kernelOf({ shape: [beams], data: overlaps }: ComplexMatrix, chains: number): ComplexMatrix {
  const size = beams * chains;
  const left = Int32Array.from({ length: size }, (_, term) => Math.floor(term / chains));
  const right = left.map((_, term) => rightBeamOf(term, chains));
  const kernel = complexArray([size, size]);
  for (let row = 0, at = 0; row < size; row++) {
    for (let column = 0; column < size; column++, at += 2) {
      const p = 2 * (left[row] * beams + left[column]);
      const q = 2 * (right[row] * beams + right[column]);
      kernel.data[at] = overlaps[p] * overlaps[q] + overlaps[p + 1] * overlaps[q + 1];
      kernel.data[at + 1] = overlaps[p + 1] * overlaps[q] - overlaps[p] * overlaps[q + 1];
    }
  }
  return kernel;
}

/** For the term Cₖ[a, b], the row of B that is beam b of step k. */
function rightBeamOf(term: number, chains: number): number {
  return chains * Math.floor(term / (chains * chains)) + (term % chains);
}
