import type { ComplexMatrix, ComplexVector } from '../arrays.js';
import { submatrix } from '../linalg/matrix.js';
import { POINTS_AT_ONCE } from '../linalg/polynomials.js';
import { phasor } from '../portable-math.js';
import { withScratch } from '../scratch.js';
import type { Lattice } from './smoothing.js';

/** Plane waves on a planar array, in cuts that each share one phase step between rows. */
export interface PlanarWaves {
  readonly betweenRows: ComplexVector;
  /** cuts × waves */
  readonly alongRow: ComplexMatrix;
  /** Each cut goes on with the mirror images of its waves, in reverse order, to this length. */
  readonly mirroredTo?: number;
}

/** A value with its first and second derivatives. */
export type Slopes = Readonly<Record<'value' | 'byU' | 'byV' | 'byUU' | 'byUV' | 'byVV', number>>;

/** Up to here, the quicker scan of mirrored cuts is exact to about 1e-13. */
const MAX_MIRRORED_COLUMNS = 64;
/** Phase steps that are this close differ by rounding alone. */
const SAME_STEP = 1e-14;

/** Prepares the waves of a grid. Cuts about broadside are their own mirror images, and then half of each will do. */
export function forScanning(waves: PlanarWaves, { columns }: Lattice): PlanarWaves {
  const [[cuts, width], { data }] = [waves.alongRow.shape, waves.alongRow];
  if (columns > MAX_MIRRORED_COLUMNS) return waves;
  for (let cut = 0; cut < cuts; cut++) {
    for (let left = 2 * cut * width, right = left + 2 * (width - 1); left <= right; left += 2, right -= 2) {
      if (Math.abs(data[left] - data[right]) + Math.abs(data[left + 1] + data[right + 1]) > SAME_STEP) return waves;
    }
  }
  return { ...waves, alongRow: submatrix(waves.alongRow, 0, 0, cuts, Math.ceil(width / 2)), mirroredTo: width };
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
  { betweenRows, alongRow, mirroredTo }: PlanarWaves,
): Float64Array {
  const [cuts] = alongRow.shape;
  const waves = mirroredTo ?? alongRow.shape[1];
  return withScratch((scratch, kernels) => {
    const [values, line] = [scratch.reserve(cuts * waves), scratch.reserve(4 * columns)];
    const along = scratch.put(alongRow.data, alongRow.data.length + 2 * POINTS_AT_ONCE);
    (mirroredTo ? kernels.scanPlanarForm : kernels.planarForm)(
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

/** The same form at one wave, by its phase steps in turns: u along a row, and v between rows. */
export function planarFormSlopes({ data }: ComplexVector, { rows, columns }: Lattice, u: number, v: number): Slopes {
  const { re: stepRe, im: stepIm } = phasor(u);
  let value = -data[0] / 2, byU = 0, byV = 0, byUU = 0, byUV = 0, byVV = 0; // prettier-ignore
  // Half of the lags are stored. The others give the conjugate terms.
  for (let row = 0, at = 0; row < rows; row++) {
    const first = row === 0 ? 0 : 1 - columns;
    let { re: turnRe, im: turnIm } = phasor(first * u + row * v);
    for (let k = first; k < columns; k++, at += 2) {
      const re = data[at] * turnRe - data[at + 1] * turnIm, im = data[at] * turnIm + data[at + 1] * turnRe; // prettier-ignore
      value += re;
      byU -= k * im;
      byV -= row * im;
      byUU -= k * k * re;
      byUV -= k * row * re;
      byVV -= row * row * re;
      const nextRe = turnRe * stepRe - turnIm * stepIm;
      turnIm = turnRe * stepIm + turnIm * stepRe;
      turnRe = nextRe;
    }
  }
  const unit = 2 / (rows * columns), once = 2 * Math.PI * unit, twice = 2 * Math.PI * once; // prettier-ignore
  return {
    value: unit * value,
    byU: once * byU,
    byV: once * byV,
    byUU: twice * byUU,
    byUV: twice * byUV,
    byVV: twice * byVV,
  };
}
