import { formatShape, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { putColumns, takeColumns } from './placed-matrix.js';
import { withScratch } from '../scratch.js';

/** Solves T X = B by substitution. Only the named triangle of T is read. */
export function solveTriangular<B extends ComplexMatrix | ComplexVector>(
  triangle: 'lower' | 'upper',
  t: ComplexMatrix,
  b: B,
): B {
  const [size, count = 1] = requireRows(t, b);
  return withScratch((scratch, kernels) => {
    const x = putColumns(scratch, b);
    kernels.solveTriangular(x, count, scratch.put(t.data), size, triangle === 'lower');
    return takeColumns(scratch, x, b.shape) as B;
  });
}

/** B's shape, once it is known to fit. */
export function requireRows<B extends ComplexMatrix | ComplexVector>({ shape }: ComplexMatrix, b: B): B['shape'] {
  if (shape[0] !== b.shape[0]) throw new RangeError(`cannot solve ${formatShape(shape)} for ${formatShape(b.shape)}`);
  return b.shape;
}
