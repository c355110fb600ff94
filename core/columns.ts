import { copy, type ComplexMatrix } from './arrays.js';

/** A diag(factors) */
export function scaleColumns(matrix: ComplexMatrix, factors: ArrayLike<number>): ComplexMatrix {
  const result = copy(matrix);
  const { data } = result;
  const [, columns] = matrix.shape;
  for (let at = 0; at < data.length;) {
    for (let k = 0; k < columns; k++, at += 2) {
      data[at] *= factors[k];
      data[at + 1] *= factors[k];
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
