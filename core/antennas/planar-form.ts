import type { ComplexMatrix, ComplexVector } from '../arrays.js';
import { POINTS_AT_ONCE } from '../linalg/polynomials.js';
import { withScratch } from '../scratch.js';
import type { Lattice } from './smoothing.js';

/** Plane waves on a planar array, in cuts that each share one phase step between rows. */
export interface PlanarWaves {
  readonly betweenRows: ComplexVector;
  /** cuts × waves */
  readonly alongRow: ComplexMatrix;
}

/**
 * aᴴ X a for each wave's response of unit norm. In one cut the array is a line of its columns, so a wave costs one
 * product a column.
 *
 * @param sums of X over the pairs of elements that are r rows and k columns apart, at r (2 · columns − 1) + k
 */
export function planarForm(
  sums: ComplexVector,
  { rows, columns }: Lattice,
  { betweenRows, alongRow }: PlanarWaves,
): Float64Array {
  const [cuts, waves] = alongRow.shape;
  return withScratch((scratch, kernels) => {
    const [values, line] = [scratch.reserve(cuts * waves), scratch.reserve(4 * columns)];
    const along = scratch.put(alongRow.data, 2 * (cuts * waves + POINTS_AT_ONCE));
    kernels.planarForm(
      values,
      scratch.put(sums.data),
      rows,
      columns,
      scratch.put(betweenRows.data),
      cuts,
      along,
      waves,
      line,
    );
    return scratch.take(values, cuts * waves);
  });
}
