/** Real symmetric matrices of which only the leading eigenvectors are wanted. */
import { complexArray, range, realArray, type ComplexMatrix, type ComplexVector, type RealArray } from './arrays.js';
import { Random } from './random.js';
import { diagonalizeTridiagonal } from './tridiagonal-eigen.js';

export interface LeadingEigen<Vectors> {
  /** All of them, descending by signed value. */
  readonly values: Float64Array;
  /** Computes the eigenvectors of the `count` largest, so the values can decide how many. */
  leading(count: number): Vectors;
}

/** `off[k]` joins rows k and k + 1. */
export interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly off: Float64Array;
}

/** With a shift that is exact to rounding, one step finds the vector; the others part it from close neighbours. */
const INVERSE_ITERATIONS = 3;

/** The vectors of eigenvalues that lie further apart than this share of the largest come out orthogonal unaided. */
const CLUSTER_GAP = 1e-3;

/** Householder reduction, QR steps for the values, and inverse iteration for the vectors. Reads the lower triangle. */
export function symmetricEigen({
  shape: [size],
  data,
}: RealArray<readonly [number, number]>): LeadingEigen<Float64Array[]> {
  // Working at unit scale keeps squares in range, and makes Number.EPSILON the size of a rounding error.
  let unit = 0;
  for (let i = 0; i < data.length; i++) unit = Math.max(unit, Math.abs(data[i]));
  const a = new Float64Array(data.length);
  if (unit > 0) for (let i = 0; i < a.length; i++) a[i] = data[i] / unit;

  const { reflectors, ...tridiagonal } = tridiagonalize(a, size);
  const values = tridiagonal.diagonal.slice();
  diagonalizeTridiagonal(values, tridiagonal.off.slice());
  values.sort().reverse();
  return {
    values: values.map((value) => unit * value),
    leading(count) {
      const vectors = inverseIteration(tridiagonal, values.subarray(0, count));
      const spare = new Float64Array(size);
      for (let first = 0; first < count; first += 4) {
        const [a, b = spare, c = spare, d = spare] = vectors.slice(first, first + 4);
        for (const v of reflectors) reflectFour(v, a, b, c, d);
      }
      return vectors;
    },
  };
}

/**
 * The same for a Hermitian matrix R that equals its own reversed conjugate, as after forward-backward smoothing.
 * The vectors are in columns. It is a quarter of a complex solver's work.
 */
export function centroHermitianEigen({ shape: [size], data }: ComplexMatrix): LeadingEigen<ComplexMatrix> {
  const real = realArray([size, size]);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      real.data[i * size + j] = data[2 * (i * size + j)] - data[2 * (i * size + size - 1 - j) + 1];
    }
  }
  return eigenOfRealForm(real);
}

/** A Hermitian Toeplitz matrix is one of those, and is given by its first column. */
export function toeplitzEigen({ shape: [size], data: lags }: ComplexVector): LeadingEigen<ComplexMatrix> {
  const real = realArray([size, size]);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const mirrored = i + j + 1 - size;
      real.data[i * size + j] = lags[2 * (i - j)] - Math.sign(mirrored) * lags[2 * Math.abs(mirrored) + 1];
    }
  }
  return eigenOfRealForm(real);
}

/** With J the reversal, Re R − (Im R) J is real symmetric with R's eigenvalues, and its v gives R's (v + j J v) / √2. */
function eigenOfRealForm(real: RealArray<readonly [number, number]>): LeadingEigen<ComplexMatrix> {
  const [size] = real.shape;
  const eigen = symmetricEigen(real);
  return {
    values: eigen.values,
    leading(count) {
      const vectors = complexArray([size, count]);
      eigen.leading(count).forEach((v, k) => {
        for (let i = 0; i < size; i++) {
          vectors.data[2 * (i * count + k)] = Math.SQRT1_2 * v[i];
          vectors.data[2 * (i * count + k) + 1] = Math.SQRT1_2 * v[size - 1 - i];
        }
      });
      return vectors;
    },
  };
}

/** Clears one row after another, from the last. Reflector k is I − v vᵀ on the first k + 1 axes, with ‖v‖² = 2. */
function tridiagonalize(a: Float64Array, size: number): Tridiagonal & { reflectors: Float64Array[] } {
  const off = new Float64Array(size);
  const reflectors = range(size - 1).map((k) => new Float64Array(k + 1));
  for (let k = size - 2; k >= 0; k--) {
    const row = a.subarray((k + 1) * size, (k + 1) * size + k + 1);
    const norm = Math.sqrt(dot(row, row));
    if (norm < Number.EPSILON ** 2) continue;
    off[k] = row[k] < 0 ? norm : -norm; // reflecting away from the row's own sign avoids cancellation
    row[k] -= off[k];
    const factor = 1 / Math.sqrt(norm * Math.abs(row[k]));
    for (let i = 0; i <= k; i++) reflectors[k][i] = factor * row[i];
    reflectLeadingBlock(a, size, reflectors[k]);
  }
  return { diagonal: Float64Array.from(range(size), (k) => a[k * (size + 1)]), off, reflectors };
}

/**
 * B ← B − v wᵀ − w vᵀ, with w = B v − (vᵀ B v / 2) v, on the lower triangle of the leading block B. Two rows at a time
 * share their loads. An odd last row is paired with the one below B, which the zeros that pad v and w leave as it is.
 */
function reflectLeadingBlock(a: Float64Array, size: number, reflector: Float64Array): void {
  const rows = reflector.length;
  const [v, w] = [new Float64Array(rows + 1), new Float64Array(rows + 1)];
  v.set(reflector);
  for (let i = 0; i < rows; i += 2) {
    const upper = i * size, lower = upper + size, v0 = v[i], v1 = v[i + 1]; // prettier-ignore
    let sum0 = a[upper + i] * v0 + a[lower + i] * v1;
    let sum1 = a[lower + i] * v0 + a[lower + i + 1] * v1;
    for (let j = 0; j < i; j++) {
      const b0 = a[upper + j], b1 = a[lower + j], vj = v[j]; // prettier-ignore
      sum0 += b0 * vj;
      sum1 += b1 * vj;
      w[j] += b0 * v0 + b1 * v1;
    }
    w[i] = sum0;
    w[i + 1] = sum1;
  }
  w[rows] = 0;
  const half = dot(v, w) / 2;
  for (let i = 0; i < rows; i++) w[i] -= half * v[i];
  for (let i = 0; i < rows; i += 2) {
    const upper = i * size, lower = upper + size, v0 = v[i], v1 = v[i + 1], w0 = w[i], w1 = w[i + 1]; // prettier-ignore
    for (let j = 0; j <= i + 1; j++) {
      const vj = v[j], wj = w[j]; // prettier-ignore
      a[upper + j] -= v0 * wj + w0 * vj;
      a[lower + j] -= v1 * wj + w1 * vj;
    }
  }
}

/** The eigenvectors of the given eigenvalues, which descend. The matrix must be at unit scale. */
export function inverseIteration(tridiagonal: Tridiagonal, values: Float64Array): Float64Array[] {
  const starts = new Random(['inverse iteration']);
  const vectors: Float64Array[] = [];
  for (const value of values) {
    const neighbours = vectors.filter((_, k) => values[k] - value < CLUSTER_GAP * Math.max(1, values[0]));
    const x = new Float64Array(tridiagonal.diagonal.length);
    starts.fillNormal(x, 1);
    for (let step = 0; step < INVERSE_ITERATIONS; step++) {
      solveShifted(tridiagonal, value, x);
      for (const neighbour of neighbours) removeComponent(x, neighbour);
      const norm = Math.sqrt(dot(x, x));
      for (let i = 0; i < x.length; i++) x[i] /= norm;
    }
    vectors.push(x);
  }
  return vectors;
}

/** x ← (T − shift · I)⁻¹ x, by elimination with row exchanges. A pivot that vanishes becomes a rounding error. */
function solveShifted({ diagonal, off }: Tridiagonal, shift: number, x: Float64Array): void {
  const size = x.length;
  const upper = new Float64Array(3 * size); // each row's pivot and the two values to its right
  const nonzero = (pivot: number): number => (Math.abs(pivot) < Number.EPSILON ? Number.EPSILON : pivot);
  let head = diagonal[0] - shift;
  let next = off[0];
  for (let k = 0; k + 1 < size; k++) {
    const exchange = Math.abs(off[k]) > Math.abs(head);
    const below = diagonal[k + 1] - shift;
    upper[3 * k] = nonzero(exchange ? off[k] : head);
    upper[3 * k + 1] = exchange ? below : next;
    upper[3 * k + 2] = exchange ? off[k + 1] : 0;
    const factor = (exchange ? head : off[k]) / upper[3 * k];
    head = (exchange ? next : below) - factor * upper[3 * k + 1];
    next = (exchange ? 0 : off[k + 1]) - factor * upper[3 * k + 2];
    if (exchange) [x[k], x[k + 1]] = [x[k + 1], x[k]];
    x[k + 1] -= factor * x[k];
  }
  upper[3 * size - 3] = nonzero(head);
  for (let k = size - 1, first = 0, second = 0; k >= 0; k--) {
    x[k] = (x[k] - upper[3 * k + 1] * first - upper[3 * k + 2] * second) / upper[3 * k];
    second = first;
    first = x[k];
  }
}

/** x ← x − (vᵀ x) v for each x, on as many values as v has. Four sums at a time do not wait on one another. */
function reflectFour(v: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array, d: Float64Array): void {
  let alongA = 0, alongB = 0, alongC = 0, alongD = 0; // prettier-ignore
  for (let i = 0; i < v.length; i++) {
    const vi = v[i];
    alongA += vi * a[i];
    alongB += vi * b[i];
    alongC += vi * c[i];
    alongD += vi * d[i];
  }
  for (let i = 0; i < v.length; i++) {
    const vi = v[i];
    a[i] -= alongA * vi;
    b[i] -= alongB * vi;
    c[i] -= alongC * vi;
    d[i] -= alongD * vi;
  }
}

/** x ← x − (vᵀ x) v, for a v of unit length. */
function removeComponent(x: Float64Array, v: Float64Array): void {
  const along = dot(v, x);
  for (let i = 0; i < v.length; i++) x[i] -= along * v[i];
}

function dot(shorter: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < shorter.length; i++) sum += shorter[i] * other[i];
  return sum;
}
