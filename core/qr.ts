import { complexArray, formatShape, setValue, type ComplexMatrix, type ComplexVector } from './arrays.js';
import { makeReflector, reflect } from './householder.js';
import { adjointMultiply, transpose } from './matrix.js';
import { solveTriangular } from './triangular.js';

/** A column that adds less than this share of the longest one's length counts as dependent. */
const RANK_TOLERANCE = 1e-10;

export interface Qr {
  /** rows × columns, with orthonormal columns */
  readonly q: ComplexMatrix;
  /** columns × columns, upper triangular */
  readonly r: ComplexMatrix;
}

/** The thin factorisation A = Q R by Householder reflections, for A with at least as many rows as columns. */
export function qr(a: ComplexMatrix): Qr {
  const [rows, columns] = a.shape;
  if (rows < columns) throw new RangeError(`QR needs a tall matrix, not ${formatShape(a.shape)}`);
  const work = transpose(a).data; // a column of A to a row, for contiguous access
  const reflector = (k: number): Float64Array => work.subarray(2 * (k * rows + k), 2 * (k + 1) * rows);
  const r = complexArray([columns, columns]);
  for (let k = 0; k < columns; k++) {
    const v = reflector(k);
    setValue(r, k * columns + k, makeReflector(v));
    for (let j = k + 1; j < columns; j++) {
      reflect(v, work, 2 * (j * rows + k));
      r.data[2 * (k * columns + j)] = work[2 * (j * rows + k)];
      r.data[2 * (k * columns + j) + 1] = work[2 * (j * rows + k) + 1];
    }
  }
  const basis = complexArray([columns, rows]);
  for (let k = columns - 1; k >= 0; k--) {
    const v = reflector(k);
    basis.data[2 * (k * rows + k)] = 1;
    for (let j = k; j < columns; j++) reflect(v, basis.data, 2 * (j * rows + k));
  }
  return { q: transpose(basis), r };
}

/**
 * The X that minimises ‖A X − B‖.
 *
 * @returns undefined where the columns of A are not independent; the caller knows what that means
 */
export function leastSquares<B extends ComplexMatrix | ComplexVector>(a: ComplexMatrix, b: B): B | undefined {
  const [rows, columns] = a.shape;
  if (rows < columns) return undefined;
  const { q, r } = qr(a);
  const pivots = Array.from({ length: columns }, (_, k) =>
    Math.hypot(r.data[2 * k * (columns + 1)], r.data[2 * k * (columns + 1) + 1]),
  );
  const least = RANK_TOLERANCE * Math.max(...pivots);
  if (!pivots.every((pivot) => pivot > least)) return undefined;
  return solveTriangular('upper', r, adjointMultiply(q, b));
}
