/** Tells the columns of a sweep that were measured from those that were set. */
import { kindOf } from '../../../formats/table/column-kinds.js';
import type { Column } from './columns.js';

/** Settings tell rows apart once this share of the rows differ in them. The rest are repeated measurements. */
const DISTINCT_SHARE = 0.9;
const SETTING = /^((azimuth|elevation|angle)Deg|carrierHz|frequencyHz)$|^(tx|transmit)/;
const S_PARAMETER = /^(trc\d+)?[sS]\d\d[A-Z]/;

const distinctIn = ({ cells, words }: Column): number =>
  new Set(cells.map((cell, row) => words?.get(row) ?? cell)).size;

export const varies = (column: Column): boolean => distinctIn(column) > 1;

export const isLevel = ({ name }: Column): boolean => kindOf(name) === 'level' && !SETTING.test(name);

/** A phase is known by its name, or as an angle that is named like the level before it: `gainDb`, `gainDeg`. */
export function isPhase({ name, kind }: Column, before?: Column): boolean {
  const namedAlike = name.endsWith('Deg') && before?.name === name.replace(/Deg$/, 'Db');
  return kind === 'number' && (kindOf(name) === 'phase' || namedAlike);
}

/**
 * Levels and S parameters were measured, with a phase that follows one, and so was whatever varies after the first
 * columns that tell the rows apart.
 */
export function guessMeasured(columns: readonly Column[]): Column[] {
  const isSetting = ({ name, kind }: Column): boolean => kind === 'text' || SETTING.test(name);
  const lastFree = columns.findLastIndex((column) => !isSetting(column) && varies(column) && !isStepped(column));
  // Such as the SNR of an error curve, or an attenuator's setting.
  const isSwept = (column: Column): boolean => columns.indexOf(column) < lastFree && isStepped(column);
  const levels = columns.filter(
    (column) =>
      column.kind === 'complex' || (!isSetting(column) && isLevel(column) && !isSwept(column)) || isSParameter(column),
  );
  const phases = columns.filter(
    (column, i) => !levels.includes(column) && levels.includes(columns[i - 1]) && isPhase(column, columns[i - 1]),
  );
  const varying = columns.filter((column) => ![...levels, ...phases].includes(column) && varies(column));
  // An index or a time tells all rows apart, and so says nothing of the columns after it.
  const counted = varying.length > 0 && ['index', 'time'].includes(kindOf(varying[0].name) ?? '');
  const rest = varying
    .slice(columnsThatTellApart(varying))
    .filter((column) => !isSetting(column) && !(counted && looksSet(column) && column !== columns.at(-1)));
  const last = [...columns, ...varying].filter((column) => !isSetting(column)).slice(-1);
  return levels.length + rest.length > 0 ? [...levels, ...phases, ...rest] : last;
}

const isSParameter = ({ name, kind }: Column): boolean => kind === 'number' && S_PARAMETER.test(name);

/** A label, or values that each come back as often as the others. */
function looksSet(column: Column): boolean {
  const counts = countsOf(column);
  const repeats = counts.size < column.cells.length && new Set(counts.values()).size === 1;
  return kindOf(column.name) === 'label' || repeats || isStepped(column);
}

function countsOf(column: Column): Map<number, number> {
  const counts = new Map<number, number>();
  if (column.kind === 'number') for (const value of column.cells) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** Whether it takes three or more values in even steps, each as often as the others. No measurement does. */
function isStepped(column: Column): boolean {
  const counts = countsOf(column);
  const values = Float64Array.from(counts.keys()).sort();
  const step = values[1] - values[0];
  const even = values.every((value, i) => Math.abs(value - values[0] - i * step) < 1e-6 * step);
  return values.length > 2 && even && new Set(counts.values()).size === 1;
}

function columnsThatTellApart(columns: readonly Column[]): number {
  let keys: string[] = [];
  for (const [index, { cells, words }] of columns.entries()) {
    keys = cells.map((cell, row) => `${keys[row]}\0${JSON.stringify(words?.get(row) ?? cell)}`);
    if (new Set(keys).size >= DISTINCT_SHARE * cells.length) return index + 1;
  }
  return columns.length;
}
