/** The spectrum of signals at a few frequencies, with its derivative: what a fit of those frequencies needs. */
import { complexArray, tabulate, type ComplexCube, type ComplexMatrix } from '../arrays.js';
import { phasor } from '../portable-math.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

/**
 * Σ x[n] exp(j 2π t n) above its derivative by t, for each t of `turns`, with a column for each row x.
 *
 * @param first the n of a row's first sample
 */
export function toneSums(
  { shape: [rows, length], data }: ComplexMatrix,
  turns: readonly number[],
  first = 0,
): ComplexMatrix {
  return withScratch((scratch) => {
    const sums = placeSums(scratch, scratch.put(data), rows, length, turns, first);
    return complexArray([2 * turns.length, rows], scratch.take(sums, 4 * turns.length * rows));
  });
}

/**
 * Σ W[p, q] exp(j 2π (q u + p v)) for each matrix W of a cube. Each wave gets a matrix with a column for each W, whose
 * rows are that sum and its derivatives by u, by v and by both.
 */
export function planeWaveSums(
  { shape: [matrices, rows, columns], data }: ComplexCube,
  waves: readonly { readonly u: number; readonly v: number }[],
): ComplexMatrix[] {
  if (waves.length === 0) return [];
  return withScratch((scratch) => {
    const lines = matrices * rows;
    const alongRows = placeSums(
      scratch,
      scratch.put(data),
      lines,
      columns,
      waves.map(({ u }) => u),
      0,
    );
    return waves.map(({ v }, i) => {
      const sums = placeSums(scratch, alongRows + 32 * i * lines, 2 * matrices, rows, [v], 0);
      return complexArray([4, matrices], scratch.take(sums, 8 * matrices));
    });
  });
}

function placeSums(
  scratch: Scratch,
  x: Address,
  rows: number,
  length: number,
  turns: readonly number[],
  first: number,
): Address {
  const [count, reach] = [turns.length, (length - 1) / 2];
  const times = [reach, -1, first + reach];
  const tones = scratch.put(tabulate([count, 3], (i) => phasor(turns[Math.floor(i / 3)] * times[i % 3])).data);
  const [sums, tables] = [scratch.reserve(4 * count * rows), scratch.reserve(2 * (length + 1) * count)];
  scratch.kernels.sumsAndSlopes(sums, x, rows, length, first + reach, tones, count, tables);
  return sums;
}
