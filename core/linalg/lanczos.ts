/** A few leading eigenvectors of a large Hermitian Toeplitz matrix, from its products with vectors, which are FFTs. */
import { complexArray, range, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { nextPowerOfTwo, placeFft } from '../signal/fft.js';
import { takeColumns } from './placed-matrix.js';
import { Random } from '../signal/random.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';
import { toeplitzEigen } from './symmetric-eigen.js';
import { eigenByReduction } from './tridiagonal-eigen.js';

/** As shares of the largest eigenvalue: the residual of a finished vector, and a step too short to trust. */
const TOLERANCE = 1e-11;
const BREAKDOWN = 1e-7;
const STEPS_BETWEEN_CHECKS = 12;

/**
 * The vectors of the `count` largest eigenvalues by sign, in columns. The matrix is given by its first column. In a
 * matrix of many distinct eigenvalues, two that agree to within the tolerance may count as one. Noise parts them.
 */
export function leadingToeplitzVectors(lags: ComplexVector, count: number): ComplexMatrix {
  return withScratch((scratch) => iterate(scratch, lags, count)) ?? toeplitzEigen(lags).leading(count);
}

/**
 * Lanczos's iteration with full reorthogonalisation (Golub and Van Loan, "Matrix Computations", section 10.3).
 *
 * @returns undefined where the dense solver is the quicker, or where the iteration runs out of directions: eigenvalues
 * then repeat, and it would find only one vector of each
 */
function iterate(scratch: Scratch, lags: ComplexVector, count: number): ComplexMatrix | undefined {
  const { kernels } = scratch;
  const [size] = lags.shape;
  const [firstCheck, maxSteps] = [3 * count + STEPS_BETWEEN_CHECKS, Math.floor(size / 2)];
  if (firstCheck > maxSteps) return undefined;
  const timesMatrix = placeProduct(scratch, lags);
  const [basis, diagonal, off] = [(maxSteps + 1) * size, maxSteps, maxSteps].map((length) => scratch.reserve(length));
  const start = scratch.view(new Random([]).putNormals(scratch, size, 1), size);
  scratch.write(basis, start);
  kernels.rescale(basis, 8 * size, 1 / Math.sqrt(start.reduce((sum, value) => sum + value * value, 0)));
  let longest = 0;
  for (let steps = 1; steps <= maxSteps; steps++) {
    kernels.lanczosStep(basis, steps - 1, size, timesMatrix(basis + 8 * size * (steps - 1)), diagonal, off);
    const length = scratch.numberAt(off + 8 * (steps - 1));
    longest = Math.max(longest, length, Math.abs(scratch.numberAt(diagonal + 8 * (steps - 1))));
    if (!(length > BREAKDOWN * longest)) return undefined;
    if (steps < firstCheck || (steps - firstCheck) % STEPS_BETWEEN_CHECKS > 0) continue;
    const shares = tridiagonalVectors(scratch.take(diagonal, steps), scratch.take(off, steps), count);
    if (range(count).some((k) => length * Math.abs(shares[(k + 1) * steps - 1]) > TOLERANCE * longest)) continue;

    const [all, real, vectors] = [scratch.put(shares), scratch.reserve(size), scratch.reserve(2 * size * count)];
    for (let k = 0; k < count; k++) {
      kernels.combineRealRows(real, all + 8 * k * steps, basis, steps, size);
      kernels.fromRealForm(vectors + 16 * k * size, real, size, Math.SQRT1_2);
    }
    return takeColumns(scratch, vectors, [size, count] as const);
  }
  return undefined;
}

/** From a real v to T (v + j J v), with T at unit scale, through a circulant matrix that holds T in its corner. */
function placeProduct(scratch: Scratch, { shape: [size], data }: ComplexVector): (v: Address) => Address {
  const { kernels } = scratch;
  const period = nextPowerOfTwo(2 * size - 1);
  const column = complexArray([period]).data;
  column.set(data);
  for (let i = 2; i < data.length; i += 2) {
    column[2 * period - i] = data[i];
    column[2 * period - i + 1] = -data[i + 1];
  }
  const [spectrum, x, transform] = [scratch.put(column), scratch.reserve(2 * period), placeFft(scratch, period)];
  transform(spectrum, -1);
  kernels.toUnitScale(spectrum, 16 * period);
  return (v) => {
    kernels.fromRealForm(x, v, size, 1);
    kernels.clear(x + 16 * size, 16 * (period - size));
    transform(x, -1);
    kernels.multiplyValues(x, 1, period, 1, spectrum, 1 / period, 1);
    transform(x, 1);
    return x;
  };
}

/** The leading eigenvectors, in rows. The matrix needs no reduction, only copying into place. */
function tridiagonalVectors(diagonal: Float64Array, off: Float64Array, count: number): Float64Array {
  const size = diagonal.length;
  const copyIn = (scratch: Scratch) => (_matrix: Address, _size: number, toDiagonal: Address, toOff: Address) => {
    scratch.write(toDiagonal, diagonal);
    scratch.write(toOff, off.subarray(0, size - 1));
    return 1;
  };
  return eigenByReduction(new Float64Array(0), size, copyIn, (scratch, rows) =>
    scratch.take(rows, count * size),
  ).leading(count);
}
