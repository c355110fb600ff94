import { complexArray, copy, reshape, slices, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { fft } from '../../core/signal/fft.js';
import { addToDiagonal } from '../../core/linalg/matrix.js';
import type { LinearMap } from '../../core/linalg/toeplitz.js';

/** A covariance in full, or for a line array just its lags, the first column. */
export type Covariance = ComplexMatrix | ComplexVector;

export function isLags(covariance: Covariance): covariance is ComplexVector {
  return covariance.shape.length === 1;
}

/** R + power · I, in the form of R. */
export function plusWhite<C extends Covariance>(covariance: C, power: number): C {
  const result = { ...covariance, data: covariance.data.slice() };
  if (isLags(result)) result.data[0] += power;
  else addToDiagonal(result, power);
  return result;
}

/** Applies a map to each block, a row. */
export function mapBlocks(blocks: ComplexMatrix, map: LinearMap): ComplexMatrix {
  const result = copy(blocks);
  for (const block of slices(result)) map(block, block);
  return result;
}

/** diag(Fᴴ R F), the power in each FFT bin: the eigenvalues of the circulant matrix nearest to R (eqs 11 and 12). */
export function binPowersOf(covariance: Covariance, rows: number): Float64Array {
  const circulant = isLags(covariance) ? wrapLags(covariance) : wrapMatrix(covariance, rows);
  const alongRows = fft(reshape(circulant, [rows, circulant.shape[0] / rows]));
  const { data } = rows === 1 ? alongRows : fft(alongRows, 0);
  const powers = new Float64Array(data.length / 2);
  for (let k = 0; k < powers.length; k++) powers[k] = data[2 * k];
  return powers;
}

/** Eq 11 on the first column. The paper takes the first row, which mirrors the bins. */
function wrapLags({ shape: [size], data: r }: ComplexVector): ComplexVector {
  const result = complexArray([size]);
  result.data[0] = r[0];
  for (let n = 1; n < size; n++) {
    result.data[2 * n] = ((size - n) * r[2 * n] + n * r[2 * (size - n)]) / size;
    result.data[2 * n + 1] = ((size - n) * r[2 * n + 1] - n * r[2 * (size - n) + 1]) / size;
  }
  return result;
}

/** The mean entry for each offset between two elements, where offsets wrap around both edges of the array. */
function wrapMatrix({ shape: [size], data }: ComplexMatrix, rows: number): ComplexVector {
  const columns = size / rows;
  const result = complexArray([size]);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const down = (Math.floor(i / columns) - Math.floor(j / columns) + rows) % rows;
      const to = 2 * (down * columns + ((i - j + size) % columns));
      result.data[to] += data[2 * (i * size + j)] / size;
      result.data[to + 1] += data[2 * (i * size + j) + 1] / size;
    }
  }
  return result;
}
