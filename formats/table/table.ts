/** Tables of numbers as text, however they were saved. */
import { complexArray, range, realArray, setValue } from '../../core/arrays.js';
import { listNames } from '../../core/names.js';
import type { StoredArray, Table } from '../array-file.js';
import type { Contents } from '../contents.js';
import { clearNoValues } from '../no-value.js';
import { parseComplex } from '../number-text.js';
import type { Reader } from '../reader.js';
import { peekText, quote, readText } from '../text.js';
import { findBlocks, type Block } from './blocks.js';
import { isBlank, numberReader, type Row } from './cells.js';
import { kindOf } from './column-kinds.js';
import { splitRows } from './rows.js';

const BINARY = /[^\P{Cc}\t\n\f\u0080-\u009f]/u;
const CODE = /^[\da-f]+$/i;
const JSON_OR_MARKUP = /^\s*[[{<]/;

export const table: Reader = {
  name: 'a text table (.csv)',
  recognises(bytes, { path }) {
    const text = peekText(bytes);
    return /\.(csv|tsv)$/i.test(path) || !(BINARY.test(text) || JSON_OR_MARKUP.test(text));
  },
  read(bytes, contents) {
    const byColumns = new Map<string, Block[]>();
    for (const block of findBlocks(splitRows(readText(bytes, contents), contents), contents)) {
      const key = JSON.stringify(block.names ?? block.width);
      if (!byColumns.get(key)?.push(block)) byColumns.set(key, [block]);
    }
    contents.tables = {};
    for (const [index, blocks] of [...byColumns.values()].entries()) {
      const name = index === 0 ? 'data' : `data${index + 1}`;
      contents.tables[name] = addTable(name, blocks, contents);
    }
  },
};

/** The settings in a file's tables. Where its blocks differ in one, that has a list of their values. */
export function instrumentSettings(tables: Readonly<Record<string, Table>> = {}): Record<string, string | string[]> {
  const values = new Map<string, Set<string>>();
  for (const { settings } of Object.values(tables).flatMap(({ blocks }) => blocks)) {
    for (const [key, value] of Object.entries(settings))
      values.set(key, (values.get(key) ?? new Set<string>()).add(value));
  }
  if (values.get('block')?.size === 1) values.delete('block');
  return Object.fromEntries([...values].map(([key, all]) => [key, all.size === 1 ? [...all][0] : [...all]]));
}

/** Stacks blocks of the same columns in one array. */
function addTable(name: string, blocks: readonly Block[], contents: Contents): Table {
  const [{ names, width }] = blocks;
  const data = blocks.flatMap((block) => block.data);
  const { array, unread, complexColumns } = readCells(data, width, contents);
  contents.add(name, array);
  return {
    names,
    lines: data.map(({ line }) => line),
    ...keepText(data, unread, names, contents),
    complexColumns,
    blocks: blocks.map((block) => ({ rows: block.data.length, settings: block.settings })),
    droppedRows: blocks.reduce((sum, block) => sum + block.droppedRows, 0),
  };
}

/** @param unread for each column, the rows that hold text */
function keepText(
  data: readonly Row[],
  unread: readonly number[][],
  names: Table['names'],
  contents: Contents,
): Pick<Table, 'texts' | 'words'> {
  const texts = new Map<number, string[]>();
  const words = new Map<number, Map<number, string>>();
  const strays: string[] = [];
  unread.forEach((rows, column) => {
    const written = (): string[] => data.map((row) => row.cells[column]);
    const coded = CODE.test(data[0].cells[column]) && holdsCodes(written(), names?.[column] ?? '');
    if (coded) texts.set(column, written());
    if (rows.length === 0) return;
    const { line, cells } = data[rows[0]];
    const place = `line ${line}, column ${column + 1}: ${quote(cells[column])}`;
    const filled = data.filter((row) => !isBlank(row.cells[column])).length;
    if (!coded && 2 * rows.length <= filled) {
      words.set(column, new Map(rows.map((row) => [row, data[row].cells[column]])));
      strays.push(rows.length > 1 ? `${place} and ${rows.length - 1} more in that column` : place);
    } else {
      texts.set(column, written());
      contents.warn('TEXT_COLUMN', `has a column of text, which reads as NaN (${place}).`);
    }
  });
  if (strays.length > 0)
    contents.warn('TEXT_CELLS', `has text in place of numbers, read as NaN (${listNames(strays)}).`);
  return { texts, words };
}

/** A surface's patterns in bits or hexadecimal digits. As numbers, long ones would be rounded, and 1E00 equal 0001. */
function holdsCodes(cells: readonly string[], name: string): boolean {
  if (!cells.every((cell) => CODE.test(cell))) return false;
  const has = (pattern: RegExp): boolean => cells.some((cell) => pattern.test(cell));
  const merge = (): boolean => new Set(cells.map(Number)).size < new Set(cells).size;
  if (kindOf(name) === 'label' && (has(/[a-f]/i) || merge())) return true;
  const rounded = (cell: string): boolean => !/e/i.test(cell) && !Number.isSafeInteger(Number(cell));
  const alike = cells.every(({ length }) => length === cells[0].length);
  return alike && (has(/[a-df]|^e|e$/i) || (has(/e/i) && has(/^0\d/)) || cells.some(rounded));
}

/** @returns the values, and for each column the rows that hold text */
function readCells(
  data: readonly Row[],
  width: number,
  contents: Contents,
): { array: StoredArray; unread: number[][]; complexColumns: Set<number> } {
  const numberIn = numberReader(data, contents);
  const values = complexArray([data.length, width]);
  const unread = range(width).map((): number[] => []);
  const complexColumns = new Set<number>();
  for (const [row, { cells }] of data.entries()) {
    for (let column = 0; column < width; column++) {
      const re = isBlank(cells[column]) ? NaN : numberIn(cells[column]);
      const value = re === undefined ? parseComplex(cells[column]) : { re, im: 0 };
      if (!value) unread[column].push(row);
      else if (re === undefined) complexColumns.add(column);
      setValue(values, row * width + column, value ?? { re: NaN, im: 0 });
    }
  }
  clearNoValues(values.data, (index) => `line ${data[Math.floor(index / 2 / width)].line}`, contents);
  if (complexColumns.size > 0) return { array: { ...values, dtype: 'complex128' }, unread, complexColumns };
  const real = values.data.filter((_, i) => i % 2 === 0);
  return { array: { ...realArray(values.shape, real), dtype: 'float64' }, unread, complexColumns };
}
