/** Tells a table's data from the titles, names and units above it, and from rows that are broken. */
import { range } from '../../core/arrays.js';
import { listNames } from '../../core/names.js';
import type { Contents } from '../contents.js';
import { isBlank, isNumeric } from './cells.js';
import type { Row, Rows } from './rows.js';

const SAMPLE_ROWS = 200;
const UNIT = /^(|-|[[(].*[\])]|°|%|deg(rees?)?|rad|db\w{0,2}|[kmg]?hz|[mµun]?[svwm])$/i;

export interface Layout {
  readonly width: number;
  /** One for each column, where the table has any. */
  readonly names?: readonly string[];
  /** Each has at least `width` cells. */
  readonly data: readonly Row[];
  readonly droppedRows: number;
}

const isText = (cell: string): boolean => !isBlank(cell) && !isNumeric(cell);

export function findLayout({ rows, leadingComment }: Rows, contents: Contents): Layout {
  const numeric = rows.filter(({ cells }) => cells.some(isNumeric));
  if (numeric.length === 0) {
    const cure = 'If it is a table, check that it was saved whole, and that its cells hold no units.';
    throw contents.refusal('NOT_NUMERIC', 'is text with no row of numbers.', cure);
  }
  const fields = commonestLength(numeric);
  const fits = ({ cells }: Row): boolean => cells.length >= fields && !cells.slice(fields).some(Boolean);
  const first = firstDataRow(rows.filter(fits), fields, contents);
  const [above, below] = [rows.slice(0, rows.indexOf(first)), rows.slice(rows.indexOf(first))];
  const headings = above.filter((row) => row.cells.length >= fields - 1 && !row.cells.slice(fields).some(Boolean));

  // A logger that appends to a file writes its header again.
  const repeats = new Set(headings.map(({ cells }) => cells.join('\0')));
  const data = below.filter((row) => fits(row) && !repeats.has(row.cells.join('\0')));
  const broken = above.filter((row) => !fits(row) && !row.cells.some(isText));
  const dropped = [...broken, ...below.filter((row) => !fits(row))];
  if (dropped.length > 0) {
    const lines = `line${dropped.length > 1 ? 's' : ''} ${listNames(dropped.map(({ line }) => String(line)))}`;
    const cause = `${dropped[0].cells.length} fields where most rows have ${fields}`;
    contents.warn('ROWS_DROPPED', `has a row of ${cause}, so it is cut short or damaged. Dropped: ${lines}.`);
  }

  const endsInSeparator = data.every(({ cells }) => cells[fields - 1] === '') && !headings.at(-1)?.cells[fields - 1];
  const width = endsInSeparator ? fields - 1 : fields;
  const candidates = [leadingComment, ...headings.filter((row) => !broken.includes(row)).map(({ cells }) => cells)];
  const names = namesIn(candidates, width, fields);
  const lastHeading = above.findLast((row) => !broken.includes(row));
  if (!names && lastHeading) warnOfMisfit(lastHeading, fields, contents);
  return { width, names, data, droppedRows: dropped.length };
}

/** It may be a title. But one name above "1,5" may also be one column with a decimal comma. */
function warnOfMisfit({ line, cells }: Row, fields: number, contents: Contents): void {
  const problem = `has text in line ${line} that does not fit the rows below (fields: ${cells.length} against ${fields})`;
  contents.warn('HEADER_MISFIT', `${problem}. It is taken for a title. If it is the header, set separator.`);
}

/** A cut row is shorter than a whole one, so of two that are as common, the longer wins. */
function commonestLength(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}

function firstDataRow(rows: readonly Row[], fields: number, contents: Contents): Row {
  const { header } = contents.settings;
  const sample = rows.filter(({ cells }) => cells.some(isNumeric)).slice(-SAMPLE_ROWS);
  const numberColumns = range(fields).filter(
    (column) => 2 * sample.filter(({ cells }) => isText(cells[column])).length <= sample.length,
  );
  const holds = (test: (cell: string) => boolean, { cells }: Row): boolean =>
    numberColumns.some((column) => test(cells[column]));
  // Names may be numbers, as in "beam,-90,-87". A word with no digit, where a number belongs, gives them away.
  const isHeading = (row: Row): boolean =>
    !holds(isNumeric, row) || (numberColumns[0] === 0 && isText(row.cells[0]) && !/\d/.test(row.cells[0]));
  const first = header === undefined ? rows.find((row) => !isHeading(row)) : rows.at(header ? 1 : 0);
  if (first) return first;
  throw contents.refusal('NOT_NUMERIC', 'has no row of numbers below its header.', 'Check that it was saved whole.');
}

/** The lowest row of names, with the units of a row below it. */
function namesIn(headings: readonly (readonly string[])[], width: number, fields: number): string[] | undefined {
  const rows = headings.filter((cells) => cells.length >= width && cells.length <= fields + 1 && cells.some(Boolean));
  const [names, units] =
    rows.length > 1 && rows.at(-1)?.every((cell) => UNIT.test(cell)) ? rows.slice(-2) : rows.slice(-1);
  if (rows.length === 0) return undefined;
  return range(width).map((column) => {
    const unit = units?.[column] ?? '';
    return isBlank(unit) ? names[column] : `${names[column]} ${unit}`;
  });
}
