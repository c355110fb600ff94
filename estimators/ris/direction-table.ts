/** What every channel hears from each direction of a grid: R and γ of eqs. (42) and (43), or C of eq. (89). */
import { range, reshape, stack, type ComplexCube } from '../../core/arrays.js';
import { signedBin } from '../../core/signal/fft.js';
import { identity } from '../../core/linalg/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { WaveTable } from '../../core/antennas/wave-table.js';
import { spacingsOf } from './settings.js';
import type { Training } from './training.js';

const MIN_ANTENNA_ANGLES = 32;

export interface DirectionTable {
  readonly directions: readonly { readonly u: number; readonly v: number }[];
  readonly responses: WaveTable;
}

/** The cells of a padded FFT that a wave can come from. */
interface VisibleGrid extends Pick<DirectionTable, 'directions'> {
  readonly cells: readonly number[];
}

const recentGrids = new RecentValues<string, VisibleGrid>(4);

export function surfaceTable({ weights, settings }: Training, oversampling: number): DirectionTable {
  const [symbols, antennas, rows, columns] = weights.shape;
  const size = [rows, columns].map((elements) => (elements > 1 ? oversampling * elements : 1));
  return tableOf(reshape(weights, [symbols * antennas, rows, columns]), size, spacingsOf(settings));
}

/** Each channel hears one element of a line. */
export function antennaTable({ weights, settings }: Training): DirectionTable {
  const [symbols, antennas] = weights.shape;
  const own = reshape(stack(range(symbols).map(() => identity(antennas))), [symbols * antennas, 1, antennas]);
  const width = antennas > 1 ? Math.max(MIN_ANTENNA_ANGLES, 4 * antennas) : 1;
  return tableOf(own, [1, width], [settings.bsSpacing, settings.bsSpacing]);
}

function tableOf(
  weights: ComplexCube,
  [height, width]: readonly number[],
  [along, between]: readonly number[],
): DirectionTable {
  const { cells, directions } = recentGrids.get([height, width, along, between].join(), () => {
    const [us, vs] = [gridLines(width, along), gridLines(height, between)];
    const [uOf, vOf] = [(cell: number) => us[cell % width], (cell: number) => vs[Math.floor(cell / width)]];
    const cells = range(height * width).filter((cell) => uOf(cell).sine ** 2 + vOf(cell).sine ** 2 <= 1);
    return { cells, directions: cells.map((cell) => ({ u: uOf(cell).turns, v: vOf(cell).turns })) };
  });
  return { directions, responses: new WaveTable(weights, [height, width], cells) };
}

/** The phase step that each bin of a forward FFT matches, and the least sine in its cell. */
function gridLines(size: number, spacing: number): { turns: number; sine: number }[] {
  return range(size).map((bin) => {
    const turns = signedBin((size - bin) % size, size) / size;
    return { turns, sine: Math.max(Math.abs(turns) - 0.5 / size, 0) / spacing };
  });
}
