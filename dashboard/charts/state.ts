/** A device's codes as a picture. */
import { max, range } from 'd3-array';
import { fieldOf, type JsonObject } from '../../core/json.js';
import type { Capture } from '../../db/log.js';
import type { GridFigure } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import { numbersOf } from './fields.js';
import { chooseCapture, nothingToPlot } from './selection.js';

interface Picture {
  readonly codes: readonly number[];
  readonly columns: number;
  readonly bits: number;
  readonly titles: readonly [x: string, y: string, value: string];
}

/** @param specs of the device's roles, at the campaign's first point */
function pictureOf(state: unknown, specs: unknown): Picture | undefined {
  const states = numbersOf(fieldOf(state, 'surface', 'codes'));
  if (states.length > 0) {
    const [rows, columns] = ['rows', 'columns'].map((key) => Number(fieldOf(specs, 'surface', 'geometry', key)));
    return {
      codes: states,
      columns: rows * columns === states.length ? columns : states.length, // unless the sweep has changed its size
      bits: Number(fieldOf(specs, 'surface', 'bits')),
      titles: ['Column', 'Row', 'State'],
    };
  }
  const phases = numbersOf(fieldOf(state, 'beamformer', 'phaseCodes'));
  if (phases.length === 0) return undefined;
  const columns = Math.ceil(phases.length / Number(fieldOf(specs, 'beamformer', 'chains') ?? 1));
  const bits = Number(fieldOf(specs, 'beamformer', 'phaseBits'));
  return { codes: phases, columns, bits, titles: ['Phase shifter', 'Chain', 'Phase code'] };
}

function picturesOf({ state }: Capture, devices?: JsonObject): Map<string, Picture> {
  const pictures = new Map<string, Picture>();
  for (const [device, roles] of Object.entries(state)) {
    const picture = pictureOf(roles, fieldOf(devices, device, 'specs'));
    if (picture) pictures.set(device, picture);
  }
  return pictures;
}

export function picturedDevices(capture: Capture): string[] {
  return [...picturesOf(capture).keys()];
}

function gridOf(caption: string, { codes, columns, bits, titles }: Picture): GridFigure {
  const rows = range(Math.ceil(codes.length / columns));
  return {
    form: 'grid',
    caption,
    x: { title: titles[0], values: range(columns) },
    y: { title: titles[1], values: rows },
    value: { title: titles[2], scale: 'linear' },
    cells: rows.map((row) => range(columns).map((column) => codes[row * columns + column] ?? null)),
    codes: Math.max(2 ** bits || 2, (max(codes) ?? 0) + 1),
  };
}

export const state: ChartKind = {
  options: ['run', 'capture', 'device'],
  overlays: false,
  figureOf(log, [source], subject) {
    const capture = chooseCapture(log, source, subject);
    const pictures = picturesOf(capture, source.devices);
    const device = subject.device ?? [...pictures.keys()][0];
    const picture = pictures.get(device);
    if (picture) return gridOf(`${device} (${capture.tag})`, picture);
    throw nothingToPlot(
      `Capture ${capture.id} holds no codes of ${subject.device === undefined ? 'a surface or beamformer' : `"${device}"`}.`,
      pictures.size > 0 ? `It holds those of: ${[...pictures.keys()].join(', ')}.` : 'Choose another --kind.',
    );
  },
};
