import { complexArray, range, type ComplexMatrix } from '../arrays.js';
import { rescale } from '../elementwise.js';
import { withScratch } from '../scratch.js';

/** Elements in rows and columns, counted row by row. A line is one row. */
export interface Lattice {
  readonly rows: number;
  readonly columns: number;
}

export interface Smoothing {
  readonly array: Lattice;
  readonly subarray: Lattice;
}

export function countSubarrays({ array, subarray }: Smoothing): number {
  return (array.rows - subarray.rows + 1) * (array.columns - subarray.columns + 1);
}

/**
 * Forward-backward spatial smoothing, which restores the rank that coherent paths take from a covariance.
 * Xu et al., "Efficient Channel Estimation for Millimeter Wave and Terahertz Systems…", eqs. (34) to (36).
 *
 * @returns the covariance of one subarray; without smoothing, the covariance as it is
 */
export function smooth(covariance: ComplexMatrix, smoothing: Smoothing | undefined): ComplexMatrix {
  if (!smoothing) return covariance;
  const { array, subarray } = smoothing;
  const size = subarray.rows * subarray.columns;
  const blocks = array.rows === 1 ? covariance : meanOfBlocks(covariance, smoothing);
  return withScratch((scratch, kernels) => {
    const smoothed = scratch.reserve(2 * size * size);
    kernels.smoothBothWays(smoothed, size, scratch.put(blocks.data), blocks.shape[0]);
    return complexArray([size, size], scratch.take(smoothed, 2 * size * size));
  });
}

/** The kernel slides along the diagonal, which finds the subarrays of a line only. */
function meanOfBlocks({ shape: [elements], data }: ComplexMatrix, { array, subarray }: Smoothing): ComplexMatrix {
  const elementsOf = (rows: number, columns: number): number[] =>
    range(rows * columns).map((index) => Math.floor(index / columns) * array.columns + (index % columns));
  const members = elementsOf(subarray.rows, subarray.columns);
  const corners = elementsOf(array.rows - subarray.rows + 1, array.columns - subarray.columns + 1);
  const mean = complexArray([members.length, members.length]);
  for (const corner of corners) {
    let at = 0;
    for (const i of members) {
      const row = (corner + i) * elements + corner;
      for (const j of members) {
        mean.data[at++] += data[2 * (row + j)];
        mean.data[at++] += data[2 * (row + j) + 1];
      }
    }
  }
  return rescale(mean, 1 / corners.length);
}
