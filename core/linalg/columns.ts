import { complexArray, copy, type ComplexMatrix, type ComplexVector } from '../arrays.js';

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
export function weighColumns({ shape, data: a }: ComplexMatrix, { data: weights }: ComplexVector): ComplexMatrix {
  const result = complexArray(shape);
  for (let at = 0; at < a.length;) {
    for (let k = 0; k < weights.length; k += 2, at += 2) {
      result.data[at] = a[at] * weights[k] - a[at + 1] * weights[k + 1];
      result.data[at + 1] = a[at] * weights[k + 1] + a[at + 1] * weights[k];
    }
  }
  return result;
}

/** The squared norm of each column. */
export function columnEnergies({ shape: [, columns], data }: ComplexMatrix): Float64Array {
  const energies = new Float64Array(columns);
  for (let at = 0; at < data.length;) {
    for (let k = 0; k < columns; k++, at += 2) energies[k] += data[at] * data[at] + data[at + 1] * data[at + 1];
  }
  return energies;
}
