/** A codebook is the combiners Wₖ of a sweep: [steps, elements, chains]. What follows from it alone is kept. */
import { copy, slices, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import { invertPositive } from '../../core/linalg/cholesky.js';
import { fixedProduct } from '../../core/linalg/fixed-product.js';
import { singularValues } from '../../core/linalg/hermitian-eigen.js';
import { adjoint, gram, identity, joinColumns, multiplyByAdjoint } from '../../core/linalg/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { bytesOf } from '../../core/samples.js';
import { badInput } from '../inputs.js';

export interface Inverse {
  /** B⁺: elements × beams */
  readonly pseudoInverse: ComplexMatrix;
  /** Z ↦ B⁺ Z */
  readonly apply: (outputs: ComplexMatrix) => ComplexMatrix;
  readonly conditionNumber: number;
}

/** Beyond this condition number, noise reaches some unknown 40 dB more strongly than another. */
export const MAX_CONDITION_NUMBER = 100;
/** Singular values below this share of the largest do not count towards the rank. */
const RANK_TOLERANCE = 1e-6;
const MAX_CONDITION_TO_SQUARE = 4;
const CODEBOOKS_KEPT = 4;

const known: { readonly codebook: ComplexCube; readonly key: number }[] = [];
const inverses = new RecentValues<number, Inverse>(CODEBOOKS_KEPT);

/** A key that only equal content shares, since every run of a campaign brings the same codebook in a fresh array. */
export function codebookKey(combiners: ComplexCube): number {
  const match = known.find(({ codebook }) => areEqual(codebook, combiners));
  if (match) return match.key;
  const key = (known.at(0)?.key ?? 0) + 1;
  known.unshift({ codebook: copy(combiners), key });
  known.splice(CODEBOOKS_KEPT);
  return key;
}

export function areEqual(a: ComplexCube, b: ComplexCube): boolean {
  return (
    a.shape.every((length, axis) => length === b.shape[axis]) && Buffer.compare(bytesOf(a.data), bytesOf(b.data)) === 0
  );
}

/** B, the Wₖᴴ stacked: one row a beam, step by step and chain by chain. */
export function stackBeams(combiners: ComplexCube): ComplexMatrix {
  return adjoint(joinColumns(slices(combiners)));
}

/** @param values singular values, descending */
export function rankOf(values: Float64Array): number {
  return values.filter((value) => value > RANK_TOLERANCE * values[0]).length;
}

/** @param input the codebook's name, for the error if its beams do not span all elements */
export function invertCodebook(combiners: ComplexCube, input: string, cure: string): Inverse {
  return inverses.get(codebookKey(combiners), () => {
    const beams = stackBeams(combiners);
    const [count, elements] = beams.shape;
    const values = singularValues(beams);
    const [rank, conditionNumber] = [rankOf(values), values[0] / values[elements - 1]];
    const pseudoInverse = rank === elements ? pseudoInverseOf(beams, conditionNumber) : undefined;
    if (!pseudoInverse)
      throw badInput(input, `has ${count} beams of rank ${rank}, below its ${elements} elements.`, cure);
    return { pseudoInverse, apply: fixedProduct(pseudoInverse), conditionNumber };
  });
}

/** (Bᴴ B)⁻¹ Bᴴ takes a third of QR's time, but squares the condition number. */
function pseudoInverseOf(beams: ComplexMatrix, conditionNumber: number): ComplexMatrix | undefined {
  if (conditionNumber > MAX_CONDITION_TO_SQUARE) return leastSquares(beams, identity(beams.shape[0]));
  const inverse = invertPositive(gram(adjoint(beams)));
  return inverse && multiplyByAdjoint(inverse, beams);
}
