import type { ComplexMatrix } from '../arrays.js';
import { withScratch } from '../scratch.js';
import { PlacedMatrix } from './placed-matrix.js';

/** U diag(gains) Uᴴ y for each row y. */
export function weighComponents(rows: ComplexMatrix, basis: ComplexMatrix, gains: Float64Array): ComplexMatrix {
  return withScratch((scratch, kernels) => {
    const [y, weights] = [PlacedMatrix.of(scratch, rows), scratch.put(gains)];
    const components = new PlacedMatrix(scratch, y.rows, gains.length);
    components.setTimesAdjoint(y, PlacedMatrix.transposeOf(scratch, basis));
    for (let row = 0; row < y.rows; row++) kernels.applyGains(components.rowAddress(row), weights, gains.length, 1);
    return y.setTimesTranspose(components, PlacedMatrix.of(scratch, basis)).take();
  });
}
