/** Which pairs of DFT beams best explain powers that were read through random phases at both ends, if there is one path. */
import { complexArray, range, type ComplexMatrix } from '../../core/arrays.js';
import { centreTurns } from '../../core/antennas/sectors.js';
import { multiplyByAdjoint, submatrix } from '../../core/linalg/matrix.js';
import { phasor } from '../../core/portable-math.js';
import { inverseFft } from '../../core/signal/fft.js';
import { mean } from '../../core/statistics.js';

/** So many pairs of directions are scored at a time, which bounds the memory. */
const MAX_BLOCK_PAIRS = 1 << 16;

export interface SoundedEnd {
  /** Rows and columns. */
  readonly shape: readonly number[];
  /** readings × elements: what each element's signal was multiplied by. */
  readonly weights: ComplexMatrix;
}

/** For the directions that are tried: a quarter beam to either side of each DFT beam, along each axis. */
interface Prediction {
  /** The DFT beam of each direction. */
  readonly beams: readonly number[];
  /**
   * Each direction's row of powers, with two readings to a complex value and a zero to fill the last. The real part of
   * A Bᴴ then holds the inner products of the rows.
   */
  readonly powers: ComplexMatrix;
}

/**
 * For each pair, the largest correlation of the powers with those that one of its directions predicts, both less
 * their means. The pairs are in row-major order, with the first end's beam as the row.
 */
export function pairScores(powers: readonly number[], ends: readonly SoundedEnd[]): Float64Array {
  const [first, second] = ends.map(predictionOf);
  const [rows, columns] = ends.map(({ weights }) => weights.shape[1]);
  const [directions, depth] = first.powers.shape;
  const average = mean(powers);
  const centred = Float64Array.from(range(2 * depth), (reading) => (powers.at(reading) ?? average) - average);
  const [timesCentred, squared] = [weighted(second.powers, centred), weighted(second.powers, second.powers.data)];
  const scores = new Float64Array(rows * columns).fill(-Infinity);
  const blockRows = Math.ceil(MAX_BLOCK_PAIRS / second.beams.length);
  for (let top = 0; top < directions; top += blockRows) {
    const block = submatrix(first.powers, top, 0, Math.min(blockRows, directions - top), depth);
    // Two directions predict the product of their powers, so each sum over the readings is a product of matrices.
    const sums = multiplyByAdjoint(block, second.powers).data;
    const fits = multiplyByAdjoint(block, timesCentred).data;
    const squares = multiplyByAdjoint(weighted(block, block.data), squared).data;
    let at = 0;
    for (const row of first.beams.slice(top, top + blockRows)) {
      for (const column of second.beams) {
        const score = fits[at] / Math.sqrt(squares[at] - (sums[at] * sums[at]) / powers.length);
        if (score > scores[row * columns + column]) scores[row * columns + column] = score;
        at += 2;
      }
    }
  }
  return scores;
}

/** The directions are half a beam apart, so the weights' responses to them are a transform of twice the length. */
function predictionOf({ shape: [rows, columns], weights }: SoundedEnd): Prediction {
  const [readings] = weights.shape;
  const [down, across] = [rows, columns].map((elements) => (elements > 1 ? 2 * elements : 1));
  const [rowTurns, columnTurns] = [rows, columns].map((elements) => centreTurns({ first: -0.25, count: 1 }, elements));
  const padded = complexArray([down, across, readings]);
  for (let element = 0; element < rows * columns; element++) {
    const [row, column] = [Math.floor(element / columns), element % columns];
    const { re, im } = phasor(row * rowTurns + column * columnTurns, down * across);
    for (let reading = 0, to = 2 * (row * across + column) * readings; reading < readings; reading++, to += 2) {
      const from = 2 * (reading * rows * columns + element);
      padded.data[to] = re * weights.data[from] - im * weights.data[from + 1];
      padded.data[to + 1] = re * weights.data[from + 1] + im * weights.data[from];
    }
  }
  const { data } = inverseFft(inverseFft(padded, 0), 1);
  const powers = complexArray([down * across, Math.ceil(readings / 2)]);
  for (let direction = 0, from = 0; direction < down * across; direction++) {
    for (let reading = 0, to = 2 * direction * powers.shape[1]; reading < readings; reading++, from += 2)
      powers.data[to + reading] = data[from] * data[from] + data[from + 1] * data[from + 1];
  }
  const beams = range(down).flatMap((row) => range(across).map((column) => (row >> 1) * columns + (column >> 1)));
  return { beams, powers };
}

/** Multiplies each power by its factor. The factors repeat, so one row of them serves every row. */
function weighted({ shape, data }: ComplexMatrix, factors: Float64Array): ComplexMatrix {
  const products = complexArray(shape);
  for (let at = 0; at < data.length; at++) products.data[at] = data[at] * factors[at % factors.length];
  return products;
}
