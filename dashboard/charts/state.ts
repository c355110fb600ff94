/** A device's codes as a picture. */
import { max, range } from 'd3-array';
import { fieldOf } from '../../core/json.js';
import type { Campaign, Capture, Log } from '../../db/log.js';
import type { GridFigure } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import { numbersOf } from './fields.js';
import { chooseCapture, cutOfCapture, nothingToPlot } from './selection.js';

interface Picture {
  readonly codes: readonly number[];
  readonly columns: number;
  readonly bits: number;
  readonly titles: readonly [x: string, y: string, value: string];
}

/** A role's layout during a capture: from its point's setup, or else from the first point's if the sweep leaves it alone. */
export function specAt(log: Log, campaign: Campaign, { run }: Capture, device: string, role: string): unknown {
  const [{ setup, params }] = log.rows<{ setup: string; params: string }>(
    `SELECT json AS setup, p.params FROM runs r JOIN stored_points p USING (campaign_id, point)
     JOIN stored_documents d ON d.id = setup_id WHERE r.id = ?`,
    run,
  );
  const uses = Object.values(JSON.parse(setup) as object).flat();
  const use: unknown = uses.find((one) => fieldOf(one, 'device') === device && fieldOf(one, 'role') === role);
  const swept = ['geometry', role].some((part) => params.includes(`"devices.${device}.${part}`));
  return fieldOf(use, 'spec') ?? (swept ? undefined : fieldOf(campaign.devices, device, 'specs', role));
}

function pictureOf(state: unknown, specOf: (role: string) => unknown): Picture | undefined {
  const states = numbersOf(fieldOf(state, 'surface', 'codes'));
  if (states.length > 0) {
    const [rows, columns] = ['rows', 'columns'].map((key) => Number(fieldOf(specOf('surface'), 'geometry', key)));
    return {
      codes: states,
      columns: rows * columns === states.length ? columns : states.length,
      bits: Number(fieldOf(specOf('surface'), 'bits')),
      titles: ['Column', 'Row', 'State'],
    };
  }
  const phases = numbersOf(fieldOf(state, 'beamformer', 'phaseCodes'));
  if (phases.length === 0) return undefined;
  const columns = Math.ceil(phases.length / Number(fieldOf(specOf('beamformer'), 'chains') ?? 1));
  const bits = Number(fieldOf(specOf('beamformer'), 'phaseBits'));
  return { codes: phases, columns, bits, titles: ['Phase shifter', 'Chain', 'Phase code'] };
}

function picturesOf({ state }: Capture, specOf?: (device: string, role: string) => unknown): Map<string, Picture> {
  const pictures = new Map<string, Picture>();
  for (const [device, roles] of Object.entries(state)) {
    const picture = pictureOf(roles, (role) => specOf?.(device, role));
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
    const pictures = picturesOf(capture, (device, role) => specAt(log, source, capture, device, role));
    const device = subject.device ?? [...pictures.keys()][0];
    const picture = pictures.get(device);
    if (picture) return { ...gridOf(`${device} (${capture.tag})`, picture), cut: cutOfCapture(capture) };
    throw nothingToPlot(
      `Capture ${capture.id} holds no codes of ${subject.device === undefined ? 'a surface or beamformer' : `"${device}"`}.`,
      pictures.size > 0 ? `It holds those of: ${[...pictures.keys()].join(', ')}.` : 'Choose another --kind.',
    );
  },
};
