import { complexArray, formatShape, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { adjointMultiply, requireMatrix } from './matrix.js';
import { putColumns, takeColumns } from './placed-matrix.js';
import { withScratch } from '../scratch.js';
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
  return withScratch((scratch, kernels) => {
    const [q, r] = [scratch.zeros(a.data.length), scratch.zeros(2 * columns * columns)];
    kernels.factorQr(q, r, putColumns(scratch, a), rows, columns);
    return {
      q: takeColumns(scratch, q, a.shape),
      r: complexArray([columns, columns], scratch.take(r, 2 * columns * columns)),
    };
  });
}

/**
 * The X that minimises ‖A X − B‖.
 *
 * @returns undefined where the columns of A are not independent; the caller knows what that means
 */
export function leastSquares<B extends ComplexMatrix | ComplexVector>(a: ComplexMatrix, b: B): B | undefined {
  const [rows, columns] = a.shape;
  requireMatrix(a);
  requireMatrix(b);
  if (rows < columns) return undefined;
  const { q, r } = qr(a);
  const pivots = Array.from({ length: columns }, (_, k) =>
    Math.hypot(r.data[2 * k * (columns + 1)], r.data[2 * k * (columns + 1) + 1]),
  );
  const least = RANK_TOLERANCE * Math.max(...pivots);
  if (!pivots.every((pivot) => pivot > least)) return undefined;
  return solveTriangular('upper', r, adjointMultiply(q, b));
}
