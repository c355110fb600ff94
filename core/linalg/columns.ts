import { complexArray, copy, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { withScratch } from '../scratch.js';

/** A diag(factors) */
export function scaleColumns(matrix: ComplexMatrix, factors: ArrayLike<number>): ComplexMatrix {
  return rescaleColumns(copy(matrix), factors);
}

/** The same in place. */
export function rescaleColumns(matrix: ComplexMatrix, factors: ArrayLike<number>): ComplexMatrix {
  const { data } = matrix;
  const [, columns] = matrix.shape;
  for (let at = 0; at < data.length;) {
    for (let k = 0; k < columns; k++, at += 2) {
      const factor = factors[k];
      data[at] *= factor;
      data[at + 1] *= factor;
    }
  }
  return matrix;
}

/** A diag(weights), for complex weights. */
export function weighColumns({ shape, data }: ComplexMatrix, weights: ComplexVector): ComplexMatrix {
  return withScratch((scratch, kernels) => {
    const weighed = scratch.put(data);
    kernels.multiplyValues(weighed, shape[0], shape[1], 1, scratch.put(weights.data), 1, 1);
    return complexArray(shape, scratch.take(weighed, data.length));
  });
}

/** The squared norm of each column. */
export function columnEnergies({ shape: [, columns], data }: ComplexMatrix): Float64Array {
  const energies = new Float64Array(columns);
  for (let at = 0; at < data.length;) {
    for (let k = 0; k < columns; k++, at += 2) energies[k] += data[at] * data[at] + data[at + 1] * data[at + 1];
  }
  return energies;
}
