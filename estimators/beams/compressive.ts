/** Which pairs of DFT beams best explain powers that were read through random phases at both ends, if there is one path. */
import { range, tabulate, type ComplexMatrix } from '../../core/arrays.js';
import { centreTurns } from '../../core/antennas/sectors.js';
import { multiply } from '../../core/linalg/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { phasor } from '../../core/portable-math.js';
import { mean } from '../../core/statistics.js';

export interface SoundedEnd {
  /** Rows and columns. */
  readonly shape: readonly number[];
  /** readings × elements: what each element's signal was multiplied by. */
  readonly weights: ComplexMatrix;
}

/** The directions that are tried: a quarter beam to either side of each DFT beam, along each axis. */
interface Grid {
  /** The DFT beam of each direction. */
  readonly beams: readonly number[];
  /** elements × directions */
  readonly responses: ComplexMatrix;
}

/**
 * For each pair, the largest correlation of the powers with those that one of its directions predicts, both less
 * their means. The pairs are in row-major order, with the first end's beam as the row.
 */
export function pairScores(powers: readonly number[], ends: readonly SoundedEnd[]): Float64Array {
  const [[firstBeams, first], [secondBeams, second]] = ends.map(predictedPowers);
  const [rows, columns] = ends.map(({ weights }) => weights.shape[1]);
  const average = mean(powers);
  const centred = Float64Array.from(powers, (power) => power - average);
  const scores = new Float64Array(rows * columns).fill(-Infinity);
  first.forEach((a, i) =>
    second.forEach((b, j) => {
      let [fit, sum, squares] = [0, 0, 0];
      for (let reading = 0; reading < centred.length; reading++) {
        const predicted = a[reading] * b[reading];
        fit += predicted * centred[reading];
        sum += predicted;
        squares += predicted * predicted;
      }
      const score = fit / Math.sqrt(squares - (sum * sum) / centred.length);
      const pair = firstBeams[i] * columns + secondBeams[j];
      if (score > scores[pair]) scores[pair] = score;
    }),
  );
  return scores;
}

/** For each direction: its DFT beam, and its power in each reading. */
function predictedPowers({ shape, weights }: SoundedEnd): [readonly number[], Float64Array[]] {
  const { beams, responses } = grids.get(shape.join(), () => gridOf(shape));
  const { data } = multiply(weights, responses);
  const powers = beams.map((_, direction) =>
    new Float64Array(weights.shape[0]).map((_, reading) => {
      const at = 2 * (reading * beams.length + direction);
      return data[at] * data[at] + data[at + 1] * data[at + 1];
    }),
  );
  return [beams, powers];
}

const grids = new RecentValues<string, Grid>(4);

function gridOf([rows, columns]: readonly number[]): Grid {
  const [down, across] = [rows, columns].map((elements) =>
    range(elements).flatMap((beam) =>
      (elements > 1 ? [-0.25, 0.25] : [0]).map((side) => ({
        beam,
        turns: centreTurns({ first: beam + side, count: 1 }, elements),
      })),
    ),
  );
  const directions = down.flatMap((row) => across.map((column) => ({ row, column })));
  const responses = tabulate([rows * columns, directions.length], (at) => {
    const [element, { row, column }] = [Math.floor(at / directions.length), directions[at % directions.length]];
    return phasor(Math.floor(element / columns) * row.turns + (element % columns) * column.turns);
  });
  return { beams: directions.map(({ row, column }) => row.beam * columns + column.beam), responses };
}
