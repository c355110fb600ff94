/** A large matrix that meets one vector after another. Copying it to the kernels costs more than a product does. */
import { complexArray, reshape, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { withScratch } from '../scratch.js';
import { PlacedMatrix } from './placed-matrix.js';

export interface PlacedRows {
  /** A x*, for so many rows from `first` on. */
  readonly correlate: (first: number, count: number, x: ComplexVector) => ComplexVector;
  /** The sum of the rows from `first` on, each times a real weight. */
  readonly combine: (first: number, weights: readonly number[]) => ComplexVector;
}

/** The rows can be used until `work` returns. The room that each call takes for its vectors is free again only then. */
export function withRows<Result>(matrix: ComplexMatrix, work: (rows: PlacedRows) => Result): Result {
  return withScratch((scratch, kernels) => {
    const a = PlacedMatrix.of(scratch, matrix);
    return work({
      correlate(first, count, x) {
        const products = new PlacedMatrix(scratch, count, 1);
        products.setTimesAdjoint(a.sliceRows(first, count), PlacedMatrix.transposeOf(scratch, x));
        return reshape(products.take(), [count]);
      },
      combine(first, weights) {
        const sum = scratch.zeros(2 * a.columns);
        weights.forEach((weight, i) => kernels.addRealScaled(sum, a.rowAddress(first + i), 16 * a.columns, weight));
        return complexArray([a.columns], scratch.take(sum, 2 * a.columns));
      },
    });
  });
}
