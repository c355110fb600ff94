/** Tables of numbers as text, however they were saved. */
import { complexArray, range, realArray, setValue } from '../../core/arrays.js';
import { listNames } from '../../core/names.js';
import type { Contents } from '../contents.js';
import { parseComplex } from '../number-text.js';
import type { Reader, StoredArray } from '../reader.js';
import { peekText, quote, readText } from '../text.js';
import { isBlank, numberReader } from './cells.js';
import { findLayout, type Layout } from './layout.js';
import { splitRows } from './rows.js';

const BINARY = /[^\P{Cc}\t\n\f\u0080-\u009f]/u;
const CODE = /^[\da-f]+$/i;
const JSON_OR_MARKUP = /^\s*[[{<]/;

/** What the array `data` leaves out. */
export interface Table {
  /** As the header has them. */
  readonly names?: readonly string[];
  /** Of each row in the file. */
  readonly lines: readonly number[];
  /** The cells of the columns that are mostly text or that hold codes, by column. */
  readonly texts: ReadonlyMap<number, readonly string[]>;
  readonly droppedRows: number;
}

export const table: Reader = {
  name: 'a text table (.csv)',
  recognises(bytes, { path }) {
    const text = peekText(bytes);
    return /\.(csv|tsv)$/i.test(path) || !(BINARY.test(text) || JSON_OR_MARKUP.test(text));
  },
  read(bytes, contents) {
    const layout = findLayout(splitRows(readText(bytes, contents), contents), contents);
    const { names, data, droppedRows } = layout;
    const { array, unread } = readCells(layout, contents);
    const texts = new Map<number, string[]>();
    const strays: string[] = [];
    unread.forEach((rows, column) => {
      const written = (): string[] => data.map((row) => row.cells[column]);
      const coded = CODE.test(data[0].cells[column]) && holdsCodes(written());
      if (coded) texts.set(column, written());
      if (rows.length === 0) return;
      const { line, cells } = data[rows[0]];
      const place = `line ${line}, column ${column + 1}: ${quote(cells[column])}`;
      const filled = data.filter((row) => !isBlank(row.cells[column])).length;
      if (!coded && 2 * rows.length <= filled) {
        strays.push(rows.length > 1 ? `${place} and ${rows.length - 1} more in that column` : place);
      } else {
        texts.set(column, written());
        contents.warn('TEXT_COLUMN', `has a column of text, which reads as NaN (${place}).`);
      }
    });
    if (strays.length > 0)
      contents.warn('TEXT_CELLS', `has text in place of numbers, read as NaN (${listNames(strays)}).`);
    contents.add('data', array);
    contents.table = { names, lines: data.map(({ line }) => line), texts, droppedRows };
  },
};

/** A surface's patterns in bits or hexadecimal digits. As numbers, long ones would be rounded, and 1E10 misread. */
function holdsCodes(cells: readonly string[]): boolean {
  const { length } = cells[0];
  const alike = cells.every((cell) => cell.length === length && CODE.test(cell));
  return (
    alike &&
    cells.some((cell) => /[a-df]|^e|e$/i.test(cell) || (!/e/i.test(cell) && !Number.isSafeInteger(Number(cell))))
  );
}

/** @returns the values, and for each column the rows that hold text */
function readCells({ width, data }: Layout, contents: Contents): { array: StoredArray; unread: number[][] } {
  const numberIn = numberReader(data, contents);
  const values = complexArray([data.length, width]);
  const unread = range(width).map((): number[] => []);
  let complex = false;
  for (const [row, { cells }] of data.entries()) {
    for (let column = 0; column < width; column++) {
      const re = isBlank(cells[column]) ? NaN : numberIn(cells[column]);
      const value = re === undefined ? parseComplex(cells[column]) : { re, im: 0 };
      if (!value) unread[column].push(row);
      else if (re === undefined) complex = true;
      setValue(values, row * width + column, value ?? { re: NaN, im: 0 });
    }
  }
  if (complex) return { array: { ...values, dtype: 'complex128' }, unread };
  const real = values.data.filter((_, i) => i % 2 === 0);
  return { array: { ...realArray(values.shape, real), dtype: 'float64' }, unread };
}
