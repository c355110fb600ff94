import { complexArray, range, type ComplexMatrix } from './arrays.js';
import { times, type Complex } from './complex.js';
import { makeReflector, reflect } from './householder.js';
import { adjoint, gram, transpose } from './matrix.js';
import { inverseIteration, type LeadingEigen, type Tridiagonal } from './symmetric-eigen.js';
import { diagonalizeTridiagonal } from './tridiagonal-eigen.js';

export interface HermitianEigen {
  /** Descending, by signed value. */
  readonly values: Float64Array;
  /** size × count, with the eigenvector of `values[k]` in column k. */
  readonly vectors: ComplexMatrix;
}

/** A = unit · (H₀ H₁ …) D T Dᴴ (H₀ H₁ …)ᴴ, with T real tridiagonal and D = diag(phases). */
interface Reduction extends Tridiagonal {
  readonly unit: number;
  readonly phases: readonly Complex[];
  readonly reflectors: readonly Float64Array[];
}

/** Up to this share of the eigenvectors, finding each by itself is cheaper than finding all. */
const FEW_VECTORS = 0.25;

/** All eigenvalues of a Hermitian matrix, and the eigenvectors of the `count` largest. Reads the lower triangle. */
export function hermitianEigen(matrix: ComplexMatrix, count = matrix.shape[0]): HermitianEigen {
  const eigen = leadingHermitianEigen(matrix);
  return { values: eigen.values, vectors: eigen.leading(count) };
}

/** As `hermitianEigen`, for when the values decide how many vectors are wanted. */
export function leadingHermitianEigen(matrix: ComplexMatrix): LeadingEigen<ComplexMatrix> {
  const reduction = tridiagonalize(matrix);
  const values = reduction.diagonal.slice();
  diagonalizeTridiagonal(values, reduction.off.slice());
  values.sort().reverse();
  return {
    values: values.map((value) => reduction.unit * value),
    leading(count) {
      const few = count <= FEW_VECTORS * values.length;
      const vectors = few ? inverseIteration(reduction, values.subarray(0, count)) : allVectors(reduction);
      return undoReduction(reduction, vectors.slice(0, count));
    },
  };
}

/** In order of descending eigenvalue. */
function allVectors({ diagonal, off }: Tridiagonal): Float64Array[] {
  const size = diagonal.length;
  const values = diagonal.slice();
  const rows = new Float64Array(size * size);
  for (let at = 0; at < rows.length; at += size + 1) rows[at] = 1;
  diagonalizeTridiagonal(values, off.slice(), rows);
  const order = range(size).sort((a, b) => values[b] - values[a]);
  return order.map((k) => rows.subarray(k * size, (k + 1) * size));
}

/** From eigenvectors of T to those of A, in columns. */
function undoReduction({ diagonal, phases, reflectors }: Reduction, vectors: readonly Float64Array[]): ComplexMatrix {
  const size = diagonal.length;
  const rows = complexArray([vectors.length, size]);
  vectors.forEach((vector, k) => {
    for (let i = 0; i < size; i++) {
      rows.data[2 * (k * size + i)] = phases[i].re * vector[i];
      rows.data[2 * (k * size + i) + 1] = phases[i].im * vector[i];
    }
    for (let step = size - 2; step >= 0; step--) reflect(reflectors[step], rows.data, 2 * (k * size + step + 1));
  });
  return transpose(rows);
}

/** Descending. They come from the Gram matrix, so those below 1e-8 of the largest are only rounding error. */
export function singularValues(matrix: ComplexMatrix): Float64Array {
  const wide = matrix.shape[0] <= matrix.shape[1] ? matrix : adjoint(matrix);
  return hermitianEigen(gram(wide), 0).values.map((value) => Math.sqrt(Math.max(value, 0)));
}

function tridiagonalize({ shape: [size], data }: ComplexMatrix): Reduction {
  // Working at unit scale keeps squares in range, whatever units the data came in.
  let largest = 0;
  for (let i = 0; i < data.length; i++) largest = Math.max(largest, Math.abs(data[i]));
  const unit = largest === 0 ? 1 : largest;
  const a = data.slice();
  for (let i = 0; i < a.length; i++) a[i] /= unit;

  const off = new Float64Array(size);
  const phases: Complex[] = [{ re: 1, im: 0 }];
  const reflectors: Float64Array[] = [];
  const scratch = new Float64Array(2 * size);
  for (let k = 0; k + 1 < size; k++) {
    const v = new Float64Array(2 * (size - k - 1));
    for (let i = 0; i < v.length; i += 2) {
      v[i] = a[(2 * k + 2 + i) * size + 2 * k];
      v[i + 1] = a[(2 * k + 2 + i) * size + 2 * k + 1];
    }
    const { re, im } = makeReflector(v);
    reflectBothSides(a, size, v, scratch);
    reflectors.push(v);
    off[k] = Math.hypot(re, im);
    phases.push(off[k] === 0 ? phases[k] : times(phases[k], { re: re / off[k], im: im / off[k] }));
  }
  const diagonal = Float64Array.from({ length: size }, (_, k) => a[2 * k * (size + 1)]);
  return { unit, diagonal, off, phases, reflectors };
}

/** B ← H B H = B − v wᴴ − w vᴴ, with w = B v − (vᴴ B v / 2) v, on the lower triangle of the trailing block B. */
function reflectBothSides(a: Float64Array, size: number, v: Float64Array, w: Float64Array): void {
  const corner = (2 * size - v.length) * (size + 1);
  w.fill(0);
  for (let i = 0; i < v.length; i += 2) {
    const row = corner + i * size;
    const vr = v[i];
    const vi = v[i + 1];
    let re = a[row + i] * vr;
    let im = a[row + i] * vi;
    for (let j = 0; j < i; j += 2) {
      const br = a[row + j];
      const bi = a[row + j + 1];
      re += br * v[j] - bi * v[j + 1];
      im += br * v[j + 1] + bi * v[j];
      w[j] += br * vr + bi * vi;
      w[j + 1] += br * vi - bi * vr;
    }
    w[i] = re;
    w[i + 1] = im;
  }
  let half = 0;
  for (let i = 0; i < v.length; i++) half += (v[i] * w[i]) / 2;
  for (let i = 0; i < v.length; i++) w[i] -= half * v[i];
  for (let i = 0; i < v.length; i += 2) {
    const row = corner + i * size;
    const vr = v[i], vi = v[i + 1], wr = w[i], wi = w[i + 1]; // prettier-ignore
    for (let j = 0; j <= i; j += 2) {
      a[row + j] -= vr * w[j] + vi * w[j + 1] + wr * v[j] + wi * v[j + 1];
      a[row + j + 1] -= vi * w[j] - vr * w[j + 1] + wi * v[j] - wr * v[j + 1];
    }
  }
}
