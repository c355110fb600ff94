/** From a table as people lay it out to one column for each quantity. */
import { range } from '../../core/arrays.js';
import { parseNumber } from '../../formats/number-text.js';
import type { StoredArray } from '../../formats/read.js';
import { isBlank } from '../../formats/table/cells.js';
import type { Table } from '../../formats/table/table.js';
import type { Column, NumberColumn, Sweep } from './columns.js';

const PART_SEPARATOR = /[;|/]|,\s/;
const WITH_UNIT = /^([^a-z°]+(?:e[+-]?\d+)?)(°|deg|db[mi]?|[kmg]?hz|m?[mvs])?$/i;
const REAL_PART = /^(?:re(?:al)?|i)([\W_\d].*)?$|^(.*[\W_\d])re(?:al)?\)?$/i;
const IMAGINARY_PART = /^(?:im(?:ag)?|q)([\W_\d].*)?$|^(.*[\W_\d])im(?:ag)?\)?$/i;

export function tableSweep({ kind, shape, data }: StoredArray, { names, lines, texts }: Table): Sweep {
  const [rows, width] = shape;
  const columns = range(width).map((column): Column => {
    const name = names?.[column] ?? '';
    const text = texts.get(column);
    if (text) return { name, kind: 'text', cells: text };
    const indices = range(rows).map((row) => row * width + column);
    if (kind === 'real') return { name, kind: 'number', cells: indices.map((i) => data[i]) };
    const cells = indices.map((i) => ({ re: data[2 * i], im: data[2 * i + 1] }));
    const real = cells.every(({ im }) => im === 0);
    return real ? { name, kind: 'number', cells: cells.map(({ re }) => re) } : { name, kind: 'complex', cells };
  });
  return melt({ columns: pairParts(columns.flatMap(splitText)), placeOf: (row) => `line ${lines[row]}` });
}

function quantityIn(text: string): { value: number; unit: string } | undefined {
  const [, digits = '', unit = ''] = WITH_UNIT.exec(text.trim()) ?? [];
  const value = parseNumber(digits.trim(), '.') ?? parseNumber(digits.trim(), ',');
  return value === undefined ? undefined : { value, unit };
}

/** Text such as `45°` or `-90° ; -45°` is one or more columns of numbers. */
function splitText(column: Column): Column[] {
  if (column.kind !== 'text') return [column];
  const rows = column.cells.map((cell) => cell.split(PART_SEPARATOR).map(quantityIn));
  const filled = rows.filter((_, row) => !isBlank(column.cells[row]));
  const units = filled[0].map((part) => part?.unit);
  const fits = (parts: (typeof rows)[number]): boolean =>
    parts.length === units.length && parts.every((part, i) => part && part.unit === units[i]);
  const isCode = units.length === 1 && units[0] === ''; // digits that the table kept as text
  if (isCode || !filled.every(fits)) return [column];
  const names = column.name.split(PART_SEPARATOR);
  return units.map((unit, i) => ({
    name: `${names.length === units.length ? names[i] : `${column.name} ${i + 1}`} ${unit}`,
    kind: 'number',
    cells: rows.map((parts) => parts[i]?.value ?? NaN),
  }));
}

/** Neighbours such as `re03` and `im03`, or `I` and `Q`, are one complex column. */
function pairParts(columns: readonly Column[]): Column[] {
  const stemOf = (pattern: RegExp, { name }: Column): string | undefined => pattern.exec(name)?.slice(1).join('');
  const paired: Column[] = [];
  for (const column of columns) {
    const last = paired.at(-1);
    const stem = last && stemOf(REAL_PART, last);
    if (
      last?.kind === 'number' &&
      column.kind === 'number' &&
      stem !== undefined &&
      stem === stemOf(IMAGINARY_PART, column)
    ) {
      const cells = last.cells.map((re, row) => ({ re, im: column.cells[row] }));
      paired[paired.length - 1] = { name: /\p{L}/u.test(stem) ? stem : `value${stem}`, kind: 'complex', cells };
    } else {
      paired.push(column);
    }
  }
  return paired;
}

/** Columns that are headed by values of one quantity, such as `N=4` and `N=16`, become that quantity and `value`. */
function melt(sweep: Sweep): Sweep {
  const wide: { column: NumberColumn; key: string; value: number }[] = [];
  for (const column of sweep.columns) {
    const equals = column.name.lastIndexOf('=');
    const heading = quantityIn(column.name.slice(equals + 1));
    if (column.kind !== 'number' || !heading) continue;
    wide.push({
      column,
      key: `${column.name.slice(0, Math.max(equals, 0)) || 'heading'} ${heading.unit}`,
      value: heading.value,
    });
  }
  if (wide.length < 2 || wide.some(({ key }) => key !== wide[0].key)) return sweep;

  const melted = new Set<Column>(wide.map(({ column }) => column));
  const kept = sweep.columns.filter((column) => !melted.has(column));
  const rows = range(wide[0].column.cells.length);
  const repeated = kept.map((column) => ({
    ...column,
    cells: rows.flatMap((row) => wide.map(() => column.cells[row])),
  }));
  return {
    columns: [
      ...(repeated as Column[]),
      { name: wide[0].key, kind: 'number', cells: rows.flatMap(() => wide.map(({ value }) => value)) },
      { name: 'value', kind: 'number', cells: rows.flatMap((row) => wide.map(({ column }) => column.cells[row])) },
    ],
    placeOf: (row) => sweep.placeOf(Math.floor(row / wide.length)),
    setColumns: kept.length + 1,
  };
}
