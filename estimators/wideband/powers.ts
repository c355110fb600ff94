/** The power of each path on each subcarrier, once the angles are chosen. */
import type { ComplexMatrix, ComplexVector } from '../../core/arrays.js';
import { columnEnergies } from '../../core/linalg/columns.js';
import { conjugate } from '../../core/elementwise.js';
import type { GridTransform } from '../../core/antennas/grid-transform.js';
import { identity, multiplyByAdjoint, transpose } from '../../core/linalg/matrix.js';
import { phaseSteps, waveResponses } from '../../core/antennas/plane-waves.js';
import { hermitianPolynomial } from '../../core/linalg/polynomials.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { meanOfLists } from '../../core/sequences.js';
import { meanSquaredOverlaps } from '../../core/antennas/sparse-array.js';
import { badSetting } from '../../core/validation.js';
import { sampleLagSums } from './lag-sums.js';
import { solveNonnegative, solveNormal, type NormalEquations } from './nonnegative.js';
import type { IdentificationSettings } from './settings.js';
import { atMarks, averageMirrors, type RulerBlocks, type Sounding, type Subcarrier } from './sounding.js';

export interface Paths {
  readonly anglesDeg: readonly number[];
  /** For each subcarrier, one value a path. */
  readonly powers: readonly Float64Array[];
  /** For each subcarrier, where the angles are a whole grid. */
  readonly grids?: readonly GridTransform[];
}

/** This share of the diagonal keeps the fit solvable when two angles have the same response. */
const RIDGE = 1e-10;

/** `ls` and `direct` are left unclipped, because neighbouring angles get large powers that cancel. */
export function fitPowers(
  sounding: Sounding,
  anglesDeg: readonly number[],
  { gainFit, symmetry }: Pick<IdentificationSettings, 'gainFit' | 'symmetry'>,
): Paths {
  const powers = sounding.subcarriers.map((subcarrier) => {
    const steps = phaseSteps(subcarrier.spacing, anglesDeg);
    if (gainFit !== 'direct') {
      return (gainFit === 'ls' ? solveNormal : solveNonnegative)(khatriRao(sounding, subcarrier, steps));
    }
    const responses = waveResponses(sounding.elements, steps);
    return meanOfLists(subcarrier.rulerBlocks.map((group) => directPowers(group, responses, sounding.noisePower)));
  });
  return { anglesDeg, powers: symmetry ? averageMirrors(powers) : powers };
}

/** Eq 29 without its T² × L matrix: G[i, j] = |ψᵢᴴ ψⱼ|² and b[i] = ψᵢᴴ (S − σ² I) ψᵢ. */
function khatriRao(
  { elements, symbols, noisePower }: Sounding,
  subcarrier: Subcarrier,
  steps: ComplexVector,
): NormalEquations {
  const [paths] = steps.shape;
  const rulers = subcarrier.rulerBlocks.map(({ marks }) => marks);
  const overlaps = meanSquaredOverlaps(elements, steps, rulers);
  for (let i = 0; i < overlaps.length; i += paths + 1) overlaps[i] += RIDGE * symbols ** 2;
  const heard = hermitianPolynomial(sampleLagSums(subcarrier, elements), steps);
  return { overlaps, targets: heard.map((power) => power - symbols * noisePower) };
}

/** Eqs 25 and 28, less the noise: the diagonal of Ψ⁺ (S − σ² I) Ψ⁺ᴴ. */
function directPowers({ marks, snapshots }: RulerBlocks, responses: ComplexMatrix, noisePower: number): Float64Array {
  const inverse = leastSquares(atMarks(responses, marks), identity(marks.length));
  if (!inverse) {
    const problem = `is direct, which cannot tell these ${responses.shape[1]} paths apart with ${marks.length} marks.`;
    throw badSetting(['gainFit'], problem, 'Use nnls or ls, or fewer paths.');
  }
  const noiseGains = columnEnergies(transpose(inverse));
  const heard = columnEnergies(multiplyByAdjoint(snapshots, conjugate(inverse)));
  return heard.map((sum, i) => sum / snapshots.shape[0] - noisePower * noiseGains[i]);
}
