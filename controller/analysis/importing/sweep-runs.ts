/** Makes a run of each row of a sweep: what was set gives its parameters, and what was measured its metrics. */
import { range, realArray, tabulate } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { suggestName } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import type { MetricRecord } from '../../../db/records.js';
import { isNumeric } from '../../../formats/table/cells.js';
import { quote } from '../../../formats/text.js';
import { nameColumns } from './column-names.js';
import type { Column, ComplexColumn, NumberColumn, Sweep } from './columns.js';
import { captureOf, type ImportedCapture, type ImportedRuns } from './imported.js';
import type { ImportSettings } from './settings.js';

/** Settings tell rows apart once this share of the rows differ in them. The rest are repeated measurements. */
const DISTINCT_SHARE = 0.9;
const LEVEL = /db(m|i|fs)?$|^(power|rssi|gain)$/i;
const PHASE = /phase(Deg|Rad)?$/i;
const SETTING = /^((azimuth|elevation|angle)Deg|carrierHz|frequencyHz)$|^(tx|transmit)/;

export function sweepRuns(sweep: Sweep, settings: ImportSettings): ImportedRuns {
  const columns = nameColumns(sweep.columns, settings.columns);
  if (!settings.measured) requireNumericLevels(columns, sweep);
  const guessed = (): Column[] =>
    sweep.setColumns === undefined ? guessMeasured(columns) : columns.slice(sweep.setColumns);
  const measured = new Set(settings.measured?.map((name) => columnNamed(name, columns)) ?? guessed());
  const ofBlocks = nameColumns([...columns, ...(sweep.blockColumns ?? [])]).slice(columns.length);
  const set = [...ofBlocks, ...columns.filter((column) => column.kind !== 'complex' && !measured.has(column))];
  const reals = [...measured].filter((column) => column.kind === 'number');
  const complexes = columns.filter((column) => column.kind === 'complex');
  const series = [...reals, ...complexes.flatMap(polarForm)];
  if (series.length + complexes.length === 0) {
    throw badSetting(['measured'], 'is not set, and no column of numbers looks measured.', 'Name one.');
  }

  const capturesAt = (row: number): ImportedCapture[] => [
    ...reals.map(({ name, cells }) => captureOf(name, realArray([1, 1], Float64Array.of(cells[row])))),
    ...(complexes.length > 0
      ? [
          captureOf(
            'samples',
            tabulate([complexes.length, 1], (i) => complexes[i].cells[row]),
          ),
        ]
      : []),
  ];
  const metricAt = ({ name, cells }: NumberColumn, row: number): MetricRecord => {
    if (Number.isFinite(cells[row])) return { estimator: 'measured', name, value: cells[row] };
    return { estimator: 'measured', name, error: `There is no finite value at ${sweep.placeOf(row)}.` };
  };
  return {
    params: range(columns[0].cells.length).map((row) =>
      Object.fromEntries(
        set.map(({ name, cells, words }) => [name, words?.get(row) ?? (cells[row] as number | string)]),
      ),
    ),
    metricNames: series.map(({ name }) => name),
    recordsOf: (row) => ({ captures: capturesAt(row), metrics: series.map((column) => metricAt(column, row)) }),
  };
}

/** The runs of several sweeps, one sweep after another. */
export function joinRuns(sweeps: readonly ImportedRuns[]): ImportedRuns {
  if (sweeps.length === 1) return sweeps[0];
  const places = sweeps.flatMap((sweep) => sweep.params.map((_, row) => ({ sweep, row })));
  return {
    params: sweeps.flatMap(({ params }) => params),
    metricNames: [...new Set(sweeps.flatMap(({ metricNames }) => metricNames))],
    recordsOf: (index) => places[index].sweep.recordsOf(places[index].row),
  };
}

/** A level that cannot be read would pass for a parameter, and some parameter for what was measured. */
function requireNumericLevels(columns: readonly Column[], { placeOf }: Sweep): void {
  for (const column of columns) {
    if (column.kind !== 'text' || !LEVEL.test(column.name) || SETTING.test(column.name)) continue;
    const row = column.cells.findIndex((cell) => /\d/.test(cell) && !isNumeric(cell));
    if (row < 0) continue;
    const cell = `${quote(column.cells[row])} at ${placeOf(row)}`;
    const cure = 'Save it as plain numbers, such as -40.5. If it was not measured, name the columns that were.';
    throw badSetting(['measured'], `would be ${column.name}, but that holds text, such as ${cell}.`, cure);
  }
}

function columnNamed(name: string, columns: readonly Column[]): Column {
  const candidates = columns.filter(({ kind }) => kind !== 'text');
  const column = candidates.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (column) return column;
  const names = candidates.map((candidate) => candidate.name);
  throw badSetting(['measured'], `names "${name}", which is no column of numbers.`, suggestName(name, names));
}

/** Levels were measured, with a phase that follows one, and so was whatever varies after the first columns that tell the rows apart. */
function guessMeasured(columns: readonly Column[]): Column[] {
  const isSetting = ({ name, kind }: Column): boolean => kind === 'text' || SETTING.test(name);
  const varies = ({ cells }: Column): boolean => new Set<unknown>(cells).size > 1;
  const lastFree = columns.findLastIndex((column) => !isSetting(column) && varies(column) && !isStepped(column));
  // Such as the SNR of an error curve, or an attenuator's setting.
  const isSwept = (column: Column): boolean => columns.indexOf(column) < lastFree && isStepped(column);
  const levels = columns.filter(
    (column) => column.kind === 'complex' || (!isSetting(column) && LEVEL.test(column.name) && !isSwept(column)),
  );
  const phases = columns.filter(
    ({ name, kind }, i) => kind === 'number' && PHASE.test(name) && levels.includes(columns[i - 1]),
  );
  const varying = columns.filter((column) => ![...levels, ...phases].includes(column) && varies(column));
  const rest = varying.slice(columnsThatTellApart(varying)).filter((column) => !isSetting(column));
  const last = [...columns, ...varying].filter((column) => !isSetting(column)).slice(-1);
  return levels.length + rest.length > 0 ? [...levels, ...phases, ...rest] : last;
}

/** Whether it takes three or more values in even steps, each as often as the others. No measurement does. */
function isStepped(column: Column): boolean {
  if (column.kind !== 'number') return false;
  const counts = new Map<number, number>();
  for (const value of column.cells) counts.set(value, (counts.get(value) ?? 0) + 1);
  const values = Float64Array.from(counts.keys()).sort();
  const step = values[1] - values[0];
  const even = values.every((value, i) => Math.abs(value - values[0] - i * step) < 1e-6 * step);
  return values.length > 2 && even && new Set(counts.values()).size === 1;
}

function columnsThatTellApart(columns: readonly Column[]): number {
  let keys: string[] = [];
  for (const [index, { cells }] of columns.entries()) {
    keys = cells.map((cell, row) => `${keys[row]}\0${JSON.stringify(cell)}`);
    if (new Set(keys).size >= DISTINCT_SHARE * cells.length) return index + 1;
  }
  return columns.length;
}

/** Level and phase. An analyser writes zeros for what it did not measure, and those have neither. */
function polarForm({ name, cells }: ComplexColumn): NumberColumn[] {
  if (cells.every((value) => powerOf(value) === 0)) return [];
  return [
    { name: `${name}Db`, kind: 'number', cells: cells.map((value) => 10 * Math.log10(powerOf(value))) },
    { name: `${name}PhaseDeg`, kind: 'number', cells: cells.map(({ re, im }) => (Math.atan2(im, re) * 180) / Math.PI) },
  ];
}
