import { complexArray, range, type ComplexMatrix } from './arrays.js';
import { times, type Complex } from './complex.js';
import { makeReflector, reflect } from './householder.js';
import { adjoint, gram, transpose } from './matrix.js';
import { diagonalizeTridiagonal } from './tridiagonal-eigen.js';

export interface HermitianEigen {
  /** Descending, by signed value. */
  readonly values: Float64Array;
  /** size × count, with the eigenvector of `values[k]` in column k. */
  readonly vectors: ComplexMatrix;
}

/** A = unit · (H₀ H₁ …) D T Dᴴ (H₀ H₁ …)ᴴ, with T real tridiagonal and D = diag(phases). */
interface Reduction {
  readonly unit: number;
  readonly diagonal: Float64Array;
  readonly off: Float64Array;
  readonly phases: readonly Complex[];
  readonly reflectors: readonly Float64Array[];
}

/** All eigenvalues of a Hermitian matrix, and the eigenvectors of the `count` largest. Reads the lower triangle. */
export function hermitianEigen(matrix: ComplexMatrix, count = matrix.shape[0]): HermitianEigen {
  const [size] = matrix.shape;
  const { unit, diagonal, off, phases, reflectors } = tridiagonalize(matrix);
  const real = new Float64Array(count > 0 ? size * size : 0);
  for (let at = 0; at < real.length; at += size + 1) real[at] = 1;
  diagonalizeTridiagonal(diagonal, off, count > 0 ? real : undefined);

  const order = range(size).sort((a, b) => diagonal[b] - diagonal[a]);
  const rows = complexArray([count, size]);
  for (let k = 0; k < count; k++) {
    for (let i = 0; i < size; i++) {
      rows.data[2 * (k * size + i)] = phases[i].re * real[order[k] * size + i];
      rows.data[2 * (k * size + i) + 1] = phases[i].im * real[order[k] * size + i];
    }
    for (let step = size - 2; step >= 0; step--) reflect(reflectors[step], rows.data, 2 * (k * size + step + 1));
  }
  return { values: Float64Array.from(order, (k) => unit * diagonal[k]), vectors: transpose(rows) };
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
