/**
 * Covariance reconstruction: the R that best explains each step's Cₖ = Wₖᴴ R Wₖ. Xu et al., eqs. (16) to (21).
 * Symbols may differ from step to step.
 *
 * Eq. (20), (Vᴴ V + δ I)⁻¹ Vᴴ c, has elements² unknowns. This solves the equal Vᴴ (V Vᴴ + δ I)⁻¹ c, which has only
 * steps · chains² of them.
 */
import { complexArray, reshape, slices, stack, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import { cholesky } from '../../core/cholesky.js';
import { energy } from '../../core/elementwise.js';
import { addToDiagonal, adjoint, gram, joinColumns, multiply, trace } from '../../core/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { solveTriangular } from '../../core/triangular.js';
import { badSetting } from '../../core/validation.js';
import { sampleCovariance, type Observation } from '../angles/observation.js';
import { diagonalSums, formAroundCircle } from '../angles/quadratic-form.js';
import { badInput } from '../inputs.js';
import { codebookKey, stackBeams } from './codebook.js';

interface Solver {
  /** From each step's covariance, chains × chains, to that of the elements. */
  readonly solve: (stepCovariances: readonly ComplexMatrix[]) => ComplexMatrix;
  readonly noisePattern: Float64Array;
}

/** At this size the factor takes 270 MB and most of a minute. */
const MOST_UNKNOWNS = 4096;

const solvers = new RecentValues<string, Solver>(2);

export function reconstructCovariance(combiners: ComplexCube, sweep: ComplexCube, ridge: number): Observation {
  const { solve, noisePattern } = solvers.get(`${ridge}:${codebookKey(combiners)}`, () => makeSolver(combiners, ridge));
  return { covariance: solve(slices(sweep).map(sampleCovariance)), snapshots: sweep.shape[2], noisePattern };
}

function makeSolver(codebook: ComplexCube, ridge: number): Solver {
  const [steps, , chains] = codebook.shape;
  const unknowns = steps * chains * chains;
  if (unknowns > MOST_UNKNOWNS) {
    const problem = `has ${steps} steps of ${chains} chains, so ${unknowns} covariance terms; ${MOST_UNKNOWNS} is the most.`;
    throw badInput('combiners', problem, 'Use fewer steps or chains, or set reconstruction=signal.');
  }
  if (energy(codebook) === 0) throw badInput('combiners', 'is all zero.', 'Supply the weights that were applied.');
  const beams = stackBeams(codebook);
  const combiners = slices(reshape(beams, [steps, chains, beams.shape[1]])).map(adjoint);
  const kernel = kernelOf(gram(beams), chains);
  addToDiagonal(kernel, (ridge * trace(kernel)) / unknowns);
  const lower = cholesky(kernel);
  if (!lower)
    throw badSetting(['ridge'], `is ${ridge}, too little for beams that overlap.`, 'Raise it, for instance to 0.001.');
  const upper = adjoint(lower);

  const solve: Solver['solve'] = (stepCovariances) => {
    const measured = reshape(stack(stepCovariances), [unknowns]);
    const solution = solveTriangular('upper', upper, solveTriangular('lower', lower, measured));
    const blocks = slices(reshape(solution, [steps, chains, chains]));
    return multiply(joinColumns(blocks.map((block, step) => multiply(combiners[step], block))), beams);
  };
  const noise = solve(combiners.map((combiner) => gram(adjoint(combiner))));
  return { solve, noisePattern: formAroundCircle(diagonalSums(noise)) };
}

/**
 * V Vᴴ, whose entry for the terms Cᵢ[a, b] and Cⱼ[c, d] is (Wᵢᴴ Wⱼ)[a, c] · conj((Wᵢᴴ Wⱼ)[b, d]).
 *
 * @param overlaps B Bᴴ, whose blocks are the Wᵢᴴ Wⱼ
 */
function kernelOf({ shape: [beams], data: overlaps }: ComplexMatrix, chains: number): ComplexMatrix {
  const size = beams * chains;
  const left = Int32Array.from({ length: size }, (_, term) => Math.floor(term / chains));
  const right = left.map((beam, term) => beam - (beam % chains) + (term % chains));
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
