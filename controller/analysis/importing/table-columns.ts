/** From a table as people lay it out to one column for each quantity. */
import { isDeepStrictEqual } from 'node:util';
import { range } from '../../../core/arrays.js';
import type { Table } from '../../../formats/array-file.js';
import { isNoValue } from '../../../formats/no-value.js';
import { parseNumber } from '../../../formats/number-text.js';
import type { ArrayFile, StoredArray } from '../../../formats/read.js';
import { isBlank } from '../../../formats/table/cells.js';
import { complexPairsIn } from '../../../formats/table/column-kinds.js';
import type { Column, NumberColumn, Sweep } from './columns.js';

const PART_SEPARATOR = /[;|/]|,\s/;
const WITH_UNIT = /^([^a-z°]+(?:e[+-]?\d+ ?)?)(°|deg|db[mi]?|[kmg]?hz|m?[mvs])?$/i;

/** The settings that change from block to block, and yet do not say what was measured. */
const INCIDENTAL = /date|^(time|timestamp|saved|created|notes|values|(number of )?points)$/i;

/** Tables over the same first column, as an analyser's channels are, make one sweep. Each other table makes its own. */
export function tableSweeps(
  arrays: ArrayFile['arrays'],
  tables: Readonly<Record<string, Table>>,
  variable?: string,
): Sweep[] {
  const chosen = variable !== undefined && Object.hasOwn(tables, variable) ? [variable] : Object.keys(tables);
  const groups: { table: Table; sweep: Sweep }[] = [];
  for (const name of chosen) {
    const table = tables[name];
    const sweep = {
      columns: columnsOf(arrays[name], table),
      blockColumns: blockColumnsOf(table.blocks, table.blocks),
      placeOf: (row: number) => `line ${table.lines[row]}`,
    };
    const fellow = groups.find((group) => liesBeside(group.sweep, sweep));
    if (fellow) fellow.sweep = sideBySide(fellow.sweep, sweep);
    else groups.push({ table, sweep });
  }
  // Rows of different sweeps must never count as repeats of one another.
  const blocks = groups.flatMap(({ table }) => table.blocks);
  return groups.map(({ table, sweep }, index) => {
    const told = blockColumnsOf(table.blocks, blocks);
    const number: Column = { name: 'block', kind: 'number', cells: table.lines.map(() => index + 1) };
    return melt({ ...sweep, blockColumns: told.length === 0 && groups.length > 1 ? [number] : told });
  });
}

/** The columns that both have must be equal, and hold the first. */
function liesBeside(left: Sweep, right: Sweep): boolean {
  const agrees = (column: Column): boolean =>
    left.columns.every((other) => other.name !== column.name || isDeepStrictEqual(other, column));
  return (
    isDeepStrictEqual([left.columns[0], left.blockColumns], [right.columns[0], right.blockColumns]) &&
    right.columns.every(agrees)
  );
}

function sideBySide(left: Sweep, right: Sweep): Sweep {
  const added = right.columns.filter(({ name }) => !left.columns.some((column) => column.name === name));
  const placeOf = (row: number): string => `${left.placeOf(row)} or ${right.placeOf(row)}`;
  return { ...left, columns: [...left.columns, ...added], placeOf };
}

/** For the rows of the blocks `own`, a column for each setting in which `all` blocks differ. */
function blockColumnsOf(own: Table['blocks'], all: Table['blocks']): Column[] {
  const keys = new Set(all.flatMap(({ settings }) => Object.keys(settings)));
  return [...keys].flatMap((name): Column[] => {
    const valueIn = ({ settings }: Table['blocks'][number]): string =>
      Object.hasOwn(settings, name) ? settings[name] : '';
    const values = all.map(valueIn);
    if (INCIDENTAL.test(name) || new Set(values).size === 1) return [];
    const cells = own.flatMap((block) => Array<string>(block.rows).fill(valueIn(block)));
    const quantities = values.map(quantityIn);
    const unit = quantities[0]?.unit;
    if (!quantities.every((quantity) => quantity && quantity.unit === unit)) return [{ name, kind: 'text', cells }];
    return [{ name: `${name} ${unit}`, kind: 'number', cells: cells.map((cell) => quantityIn(cell)?.value ?? NaN) }];
  });
}

function columnsOf({ kind, shape, data }: StoredArray, { names, texts, words }: Table): Column[] {
  const [rows, width] = shape;
  const columns = range(width).map((column): Column => {
    const name = names?.[column] ?? '';
    const text = texts.get(column);
    if (text) return { name, kind: 'text', cells: text };
    const indices = range(rows).map((row) => row * width + column);
    if (kind === 'real') return { name, kind: 'number', cells: indices.map((i) => data[i]), words: words.get(column) };
    const cells = indices.map((i) => ({ re: data[2 * i], im: data[2 * i + 1] }));
    const real = cells.every(({ im }) => im === 0);
    if (!real) return { name, kind: 'complex', cells, words: words.get(column) };
    return { name, kind: 'number', cells: cells.map(({ re }) => re), words: words.get(column) };
  });
  return pairParts(columns.flatMap(splitText));
}

function quantityIn(text: string): { value: number; unit: string } | undefined {
  const [, digits = '', unit = ''] = WITH_UNIT.exec(text.trim()) ?? [];
  const value = parseNumber(digits.trim(), '.') ?? parseNumber(digits.trim(), ',');
  return value === undefined ? undefined : { value: isNoValue(value) ? NaN : value, unit };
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

/** Columns such as `re03` and `im03`, or `I` and `Q`, are one complex column. */
function pairParts(columns: readonly Column[]): Column[] {
  const paired: (Column | undefined)[] = [...columns];
  for (const { stem, re, im } of complexPairsIn(columns.map(({ name, kind }) => (kind === 'number' ? name : '')))) {
    const [real, imaginary] = [columns[re], columns[im]] as NumberColumn[];
    const cells = real.cells.map((value, row) => ({ re: value, im: imaginary.cells[row] }));
    paired[re] = {
      name: /\p{L}/u.test(stem) ? stem : `value${stem}`,
      kind: 'complex',
      cells,
      words: real.words ?? imaginary.words,
    };
    paired[im] = undefined;
  }
  return paired.filter((column) => column !== undefined);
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
  const sources = rows.flatMap((row) => wide.map(() => row));
  const repeat = ({ name, kind, cells, words }: Column): Column =>
    ({
      name,
      kind,
      cells: sources.map((row) => cells[row]),
      words: words && new Map(sources.flatMap((from, to) => (words.has(from) ? [[to, words.get(from)]] : []))),
    }) as Column;
  const cells = rows.flatMap((row) => wide.map(({ column }) => column.cells[row]));
  const words = wide.flatMap(({ column }, i) =>
    [...(column.words ?? [])].map(([row, word]) => [row * wide.length + i, word] as const),
  );
  return {
    columns: [
      ...kept.map(repeat),
      { name: wide[0].key, kind: 'number', cells: rows.flatMap(() => wide.map(({ value }) => value)) },
      { name: 'value', kind: 'number', cells, words: words.length > 0 ? new Map(words) : undefined },
    ],
    blockColumns: sweep.blockColumns?.map(repeat),
    placeOf: (row) => sweep.placeOf(Math.floor(row / wide.length)),
    setColumns: kept.length + 1,
  };
}
