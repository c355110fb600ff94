import { complexArray, range, type ComplexMatrix } from '../arrays.js';
import { placeFft, fft } from '../signal/fft.js';
import { multiply } from './matrix.js';
import { mixRows, placeMixer, type Mixer } from '../signal/mixing.js';
import { scale } from '../elementwise.js';
import { withScratch } from '../scratch.js';

/** An entry below this share of the largest one is taken for a zero that rounding has blurred. */
const NEGLIGIBLE = 1e-13;
/** With more than this share of its entries in use, a matrix is best left dense. */
const MAX_SPARSE_SHARE = 0.25;

/**
 * X ↦ A X, for an A that serves many times. It is cheap where A is sparse, or is an inverse DFT times a sparse matrix,
 * as are DFT codebooks in any order and their inverses.
 */
export function fixedProduct(a: ComplexMatrix): (x: ComplexMatrix) => ComplexMatrix {
  const [size] = a.shape;
  const sparse = asMixer(a);
  if (sparse) return (x) => mixRows(sparse, x);
  const bins = asMixer(scale(fft(a, 0), 1 / size));
  if (!bins) return (x) => multiply(a, x);
  return ({ shape: [, columns], data }) =>
    withScratch((scratch) => {
      const product = scratch.reserve(2 * size * columns);
      placeMixer(scratch, bins)(product, scratch.put(data), columns);
      placeFft(scratch, size, 1, columns)(product, 1);
      return complexArray([size, columns], scratch.take(product, 2 * size * columns));
    });
}

function asMixer({ shape: [outputs, columns], data }: ComplexMatrix): Mixer | undefined {
  const least = NEGLIGIBLE * data.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
  const isUsed = (at: number): boolean => Math.abs(data[2 * at]) > least || Math.abs(data[2 * at + 1]) > least;
  const used: number[][] = [];
  for (let row = 0; row < outputs; row++) {
    used.push(range(columns).filter((column) => isUsed(row * columns + column)));
    if (used[row].length > MAX_SPARSE_SHARE * columns) return undefined;
  }
  const terms = Math.max(1, ...used.map(({ length }) => length));
  const [rows, weights] = [new Int32Array(outputs * terms), complexArray([outputs * terms])];
  used.forEach((inRow, row) =>
    inRow.forEach((column, term) => {
      const at = 2 * (row * columns + column);
      rows[row * terms + term] = column;
      weights.data.set(data.subarray(at, at + 2), 2 * (row * terms + term));
    }),
  );
  return { outputs, rows, weights };
}
