/** The second half of every symmetric or Hermitian eigenproblem, after its reduction to a real tridiagonal matrix. */
import { range } from '../arrays.js';
import { BeamrigError } from '../errors.js';
import { Random } from '../signal/random.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

export interface LeadingEigen<Vectors> {
  /** All of them, descending by signed value. */
  readonly values: Float64Array;
  /** Computes the eigenvectors of the `count` largest, so the values can decide how many. */
  leading(count: number): Vectors;
}

/** Reduces the matrix at `a` to a tridiagonal one at unit scale, and gives that unit. */
type Reduction = (a: Address, size: number, diagonal: Address, off: Address, work: Address) => number;

/** From `count` eigenvectors of the tridiagonal matrix, each a row, and what the reduction left, to the answer. */
type Restoration<Vectors> = (scratch: Scratch, rows: Address, count: number, reduced: Address) => Vectors;

/** Up to this share of the eigenvectors, finding each by itself is cheaper than finding all. */
const FEW_VECTORS = 0.75;

export function noConvergence(): BeamrigError {
  return new BeamrigError({
    code: 'NO_CONVERGENCE',
    problem: 'An eigenvalue iteration did not converge.',
    cure: 'Check the data for values that are not finite or are near the limits of double precision.',
  });
}

export function eigenByReduction<Vectors>(
  matrix: Float64Array,
  size: number,
  reduction: (scratch: Scratch) => Reduction,
  restore: Restoration<Vectors>,
): LeadingEigen<Vectors> {
  // The matrix, the diagonal and the values beside it lie in one block, which outlives the scratch memory as a copy.
  const length = matrix.length + 2 * size;
  const tridiagonalIn = (block: Address): Address => block + 8 * matrix.length;
  const { unit, reduced, values } = withScratch((scratch, kernels) => {
    const block = scratch.put(matrix, length);
    const diagonal = tridiagonalIn(block);
    const unit = reduction(scratch)(block, size, diagonal, diagonal + 8 * size, scratch.reserve(2 * size));
    const reduced = scratch.take(block, length);
    if (!kernels.tridiagonalValues(diagonal, diagonal + 8 * size, size)) throw noConvergence();
    return { unit, reduced, values: scratch.take(diagonal, size).sort().reverse() };
  });
  return {
    values: values.map((value) => unit * value),
    leading: (count) =>
      withScratch((scratch) => {
        if (!Number.isInteger(count) || count < 0 || count > size) {
          throw new RangeError(`a matrix of size ${size} does not have ${count} eigenvectors`);
        }
        const block = scratch.put(reduced);
        const diagonal = tridiagonalIn(block);
        const rows = fewVectors(scratch, diagonal, size, values.subarray(0, count));
        return restore(scratch, rows ?? allVectors(scratch, diagonal, size), count, block);
      }),
  };
}

/** Undefined where there are too many, or where inverse iteration cannot part them. */
function fewVectors(scratch: Scratch, diagonal: Address, size: number, values: Float64Array): Address | undefined {
  if (values.length > FEW_VECTORS * size) return undefined;
  const rows = new Random([]).putNormals(scratch, values.length * size, 1);
  const [wanted, work] = [scratch.put(values), scratch.reserve(5 * size)];
  const off = diagonal + 8 * size;
  return scratch.kernels.inverseIteration(rows, values.length, wanted, diagonal, off, size, work) ? rows : undefined;
}

/** In order of descending eigenvalue. */
function allVectors(scratch: Scratch, diagonal: Address, size: number): Address {
  const [unsorted, rows] = [scratch.zeros(size * size), scratch.reserve(size * size)];
  if (!scratch.kernels.diagonalizeTridiagonal(diagonal, diagonal + 8 * size, size, unsorted)) throw noConvergence();
  const values = scratch.view(diagonal, size);
  range(size)
    .sort((a, b) => values[b] - values[a])
    .forEach((k, rank) => scratch.copy(rows + 8 * rank * size, unsorted + 8 * k * size, size));
  return rows;
}
