import { complexArray, type ComplexMatrix } from '../arrays.js';
import { putColumns } from './matrix.js';
import { withScratch } from '../scratch.js';

/** U diag(gains) Uᴴ y for each row y. */
export function weighComponents(
  { shape, data }: ComplexMatrix,
  basis: ComplexMatrix,
  gains: Float64Array,
): ComplexMatrix {
  const [rows, size] = shape;
  const count = gains.length;
  return withScratch((scratch, kernels) => {
    const [y, components, weights] = [scratch.put(data), scratch.reserve(2 * rows * count), scratch.put(gains)];
    kernels.rowProducts(components, y, putColumns(scratch, basis), rows, count, size, -1, false);
    for (let row = 0; row < rows; row++) kernels.applyGains(components + 16 * row * count, weights, count, 1);
    kernels.rowProducts(y, components, scratch.put(basis.data), rows, size, count, 1, false);
    return complexArray(shape, scratch.take(y, data.length));
  });
}
