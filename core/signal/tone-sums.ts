/** The spectrum of signals at a few frequencies, with its derivative: what a fit of those frequencies needs. */
import { complexArray, tabulate, type ComplexArray, type ComplexCube, type ComplexMatrix } from '../arrays.js';
import { phasor } from '../portable-math.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

/** Single precision is nearly twice as quick. Its sums are right to a few parts in 10⁷ of the largest. */
export type Precision = 'single' | 'double';

/** The rows along an array's last axis, as the kernels take them. */
interface FoldedRows {
  readonly scratch: Scratch;
  readonly address: Address;
  readonly rows: number;
  readonly length: number;
  /** In single precision, what they were divided by. */
  readonly unit?: number;
}

const kept = new Map<Float64Array, Readonly<Record<Precision, FoldedRows>>>();

/**
 * Keeps an array in the kernels' memory, ready for all the sums that `work` takes of it. It changes no result, provided
 * that `work` leaves the array as it is.
 */
export function keepForToneSums<Result>(array: ComplexArray, work: () => Result): Result {
  return withScratch((scratch) => {
    kept.set(array.data, { single: putFolded(scratch, array, 'single'), double: putFolded(scratch, array, 'double') });
    try {
      return work();
    } finally {
      kept.delete(array.data);
    }
  });
}

/**
 * Σ x[n] exp(j 2π t n) above its derivative by t, for each t of `turns`, with a column for each row x.
 *
 * @param first the n of a row's first sample
 */
export function toneSums(
  matrix: ComplexMatrix,
  turns: readonly number[],
  first = 0,
  precision: Precision = 'double',
): ComplexMatrix {
  const [rows] = matrix.shape;
  return withScratch((scratch) => {
    const sums = placeSums(putFolded(scratch, matrix, precision), turns, first);
    return complexArray([2 * turns.length, rows], scratch.take(sums, 4 * turns.length * rows));
  });
}

/**
 * Σ W[p, q] exp(j 2π (q u + p v)) for each matrix W of a cube. Each wave gets a matrix with a column for each W, whose
 * rows are that sum and its derivatives by u, by v and by both.
 */
export function planeWaveSums(
  cube: ComplexCube,
  waves: readonly { readonly u: number; readonly v: number }[],
  precision: Precision = 'double',
): ComplexMatrix[] {
  if (waves.length === 0) return [];
  const [matrices, rows] = cube.shape;
  return withScratch((scratch, kernels) => {
    const us = waves.map(({ u }) => u);
    const alongRows = placeSums(putFolded(scratch, cube, precision), us, 0);
    kernels.foldRows(alongRows, 2 * matrices * waves.length, rows);
    return waves.map(({ v }, i) => {
      const address = alongRows + 32 * i * matrices * rows;
      const sums = placeSums({ scratch, address, rows: 2 * matrices, length: rows }, [v], 0);
      return complexArray([4, matrices], scratch.take(sums, 8 * matrices));
    });
  });
}

function putFolded(scratch: Scratch, { shape, data }: ComplexArray, precision: Precision): FoldedRows {
  const length = shape[shape.length - 1];
  const ready = kept.get(data)?.[precision];
  if (ready?.scratch === scratch && ready.length === length) return ready;
  const rows = shape.slice(0, -1).reduce((count, side) => count * side, 1);
  const { kernels } = scratch;
  const address = scratch.put(data);
  const unit = precision === 'single' ? kernels.toUnitScale(address, data.byteLength) : undefined;
  kernels.foldRows(address, rows, length);
  if (unit === undefined) return { scratch, address, rows, length };
  const packed = scratch.reserve(8 * Math.ceil(rows / 4) * Math.ceil(length / 2));
  kernels.packFoldedRows(packed, address, rows, length);
  return { scratch, address: packed, rows, length, unit };
}

function placeSums(
  { scratch, address, rows, length, unit }: FoldedRows,
  turns: readonly number[],
  first: number,
): Address {
  const [{ kernels }, count, reach] = [scratch, turns.length, (length - 1) / 2];
  const times = [reach, -1, first + reach];
  const tones = scratch.put(tabulate([count, 3], (i) => phasor(turns[Math.floor(i / 3)] * times[i % 3])).data);
  const [sums, tables] = [scratch.reserve(4 * count * rows), scratch.reserve(2 * (length + 1) * count)];
  if (unit === undefined) kernels.sumsAndSlopes(sums, address, rows, length, first + reach, tones, count, tables);
  else kernels.singleSumsAndSlopes(sums, address, rows, length, first + reach, tones, count, tables, unit);
  return sums;
}
