/** A large matrix that meets one vector after another. Copying it to the kernels costs more than a product does. */
import { complexArray, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import type { Scratch } from '../scratch.js';

export interface PlacedRows {
  /** A x*, for so many rows from `first` on. */
  readonly correlate: (first: number, count: number, x: ComplexVector) => ComplexVector;
  /** The sum of the rows from `first` on, each times a real weight. */
  readonly combine: (first: number, weights: readonly number[]) => ComplexVector;
}

/** Each call of the result reserves room for its vectors, which is free again when the scratch's work returns. */
export function placeRows(scratch: Scratch, { shape: [, columns], data }: ComplexMatrix): PlacedRows {
  const { kernels } = scratch;
  const [rows, rowBytes] = [scratch.put(data), 16 * columns];
  return {
    correlate(first, count, x) {
      const products = scratch.reserve(2 * count);
      kernels.rowProducts(products, rows + first * rowBytes, scratch.put(x.data), count, 1, columns, -1, false);
      return complexArray([count], scratch.take(products, 2 * count));
    },
    combine(first, weights) {
      const sum = scratch.zeros(2 * columns);
      weights.forEach((weight, i) => kernels.addRealScaled(sum, rows + (first + i) * rowBytes, rowBytes, weight));
      return complexArray([columns], scratch.take(sum, 2 * columns));
    },
  };
}
