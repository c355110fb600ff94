/** What every channel hears from each direction of a grid: R and γ of eqs. (42) and (43), or C of eq. (89). */
import { complexArray, range, reshape, slices, stack } from '../../core/arrays.js';
import type { ComplexArray, ComplexMatrix } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { fft, signedBin } from '../../core/fft.js';
import { phaseRamp } from './pilot.js';
import { spacingsOf } from './settings.js';
import type { Training } from './training.js';

const LEAST_ANTENNA_ANGLES = 32;

export interface DirectionTable {
  readonly directions: readonly { readonly u: number; readonly v: number }[];
  /** directions × channels */
  readonly responses: ComplexMatrix;
  readonly energies: readonly number[];
}

interface GridLine {
  readonly turns: number;
  /** The least sine in the line's cell. */
  readonly sine: number;
}

/** The phase steps that the bins of a forward FFT match. A lone element has only one. */
function gridLines(elements: number, size: number, spacing: number): GridLine[] {
  return range(elements > 1 ? size : 1).map((bin) => {
    const turns = signedBin(size - bin, size) / size;
    return { turns, sine: Math.max(Math.abs(turns) - 0.5 / size, 0) / spacing };
  });
}

function tableOf(directions: DirectionTable['directions'], responses: ComplexMatrix): DirectionTable {
  return { directions, responses, energies: slices(responses).map(energy) };
}

export function surfaceTable({ weights, settings }: Training, oversampling: number): DirectionTable {
  const [symbols, antennas, rows, columns] = weights.shape;
  const [along, between] = spacingsOf(settings);
  const us = gridLines(columns, oversampling * columns, along);
  const vs = gridLines(rows, oversampling * rows, between);
  const [uOf, vOf] = [(cell: number) => us[cell % us.length], (cell: number) => vs[Math.floor(cell / us.length)]];
  const visible = range(us.length * vs.length).filter((cell) => uOf(cell).sine ** 2 + vOf(cell).sine ** 2 <= 1);
  const channels = symbols * antennas;
  const responses = complexArray([visible.length, channels]);
  slices(reshape(weights, [channels, rows, columns])).forEach((channel, index) => {
    const { data } = fft(padded(fft(padded(channel, rows, us.length)), vs.length, us.length), 0);
    for (let i = 0, at = 2 * index; i < visible.length; i++, at += 2 * channels) {
      responses.data[at] = data[2 * visible[i]];
      responses.data[at + 1] = data[2 * visible[i] + 1];
    }
  });
  return tableOf(
    visible.map((cell) => ({ u: uOf(cell).turns, v: vOf(cell).turns })),
    responses,
  );
}

export function antennaTable({ weights, settings }: Training): DirectionTable {
  const [symbols, antennas] = weights.shape;
  const directions = gridLines(antennas, Math.max(LEAST_ANTENNA_ANGLES, 4 * antennas), settings.bsSpacing)
    .filter(({ sine }) => sine <= 1)
    .map(({ turns }) => ({ u: turns, v: 0 }));
  const responses = stack(directions.flatMap(({ u }) => Array<ComplexArray>(symbols).fill(phaseRamp(antennas, u))));
  return tableOf(directions, reshape(responses, [directions.length, symbols * antennas]));
}

function padded(matrix: ComplexMatrix, rows: number, columns: number): ComplexMatrix {
  const result = complexArray([rows, columns]);
  slices(matrix).forEach((row, i) => result.data.set(row.data, 2 * i * columns));
  return result;
}
