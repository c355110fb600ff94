/** Finds where a table's titles, settings and names end, and its data starts. */
import type { Contents } from '../contents.js';
import { parseNumber } from '../number-text.js';
import { isNumeric, isText, type Row } from './cells.js';
import { isOpening, namesIn, namesQuantities } from './headings.js';
import { hasNumber, isWords, MIN_BLOCK_ROWS, type RowShape } from './shape.js';

/** @param shapes the shape that holds at each row */
export function firstDataRow(rows: readonly Row[], shapes: readonly RowShape[], contents: Contents): number {
  const { header, dataLine } = contents.settings;
  const fitsBelow = (line: number): number => rows.findIndex((row, i) => row.line > line && shapes[i].fits(row));
  let start: number;
  if (dataLine !== undefined) start = fitsBelow(dataLine - 1);
  else if (header !== undefined) start = fitsBelow(header ? rows[fitsBelow(0)].line : 0);
  else start = guessStart(rows, shapes, contents);
  if (start >= 0) return start;
  throw contents.refusal('NOT_NUMERIC', 'has no row of numbers below its header.', 'Check that it was saved whole.');
}

function guessStart(rows: readonly Row[], shapes: readonly RowShape[], contents: Contents): number {
  const opening = Math.max(0, rows.findIndex(isOpening));
  const early = rows.slice(0, opening).filter((row, i) => shapes[i].isData(row) && !isText(row.cells[0]));
  const from = early.length < MIN_BLOCK_ROWS ? opening : 0;
  const sure = rows.findIndex((row, i) => i >= from && shapes[i].isData(row));
  if (sure < 0) return sure;
  return isNumberedHeader(rows, sure, contents) ? sure + 1 : withLabelledRows(rows, sure, shapes[sure], contents);
}

/**
 * A row such as `off,-60` just above the row `sure` is labelled or damaged data. But `RBW,30000` is a setting, and
 * `beam,-90,-87` holds names.
 */
function withLabelledRows(rows: readonly Row[], sure: number, shape: RowShape, contents: Contents): number {
  const start = rows.findLastIndex((row, i) => i < sure && (!shape.fits(row) || isWords(row) || !hasNumber(row))) + 1;
  const ambiguous = rows.slice(start, sure).map(({ cells }) => cells[0]);
  if (ambiguous.length === 0) return sure;
  const above = rows.slice(0, start);
  const header = above.findLast((row) => shape.fits(row));
  const labels = new Set(rows.slice(sure).map(({ cells }) => cells[0]));
  if (header && (namesQuantities(header) || ambiguous.some((cell) => labels.has(cell)))) return start;
  if (!above.some(hasNumber) && ambiguous.every((cell) => /\d/.test(cell))) return start;
  if (header || ambiguous.length > 1 || shape.fields === 2) {
    const cure = `If its data starts earlier, say where, such as --set dataLine=${rows[start].line}.`;
    contents.warn('DATA_START_ASSUMED', `is taken to have settings or names above line ${rows[sure].line}. ${cure}`);
  }
  return sure;
}

/** pandas heads its columns 0, 1, 2, … and leaves the cell above its index empty, as people do above a grid. */
function isNumberedHeader(rows: readonly Row[], index: number, contents: Contents): boolean {
  const [{ cells, line }, next] = [rows[index], rows.at(index + 1)];
  if (!next || (index > 0 && isWords(rows[index - 1]) && namesIn(rows[index - 1], cells.length))) return false;
  const hasCorner = cells[0] === '' && next.cells[0] !== '';
  const headings = cells.slice(hasCorner ? 1 : 0);
  const counts = headings.every((cell, i) => cell === String(i));
  if (hasCorner && counts) return true;

  const values = headings.map((cell) => parseNumber(cell, '.') ?? parseNumber(cell, ',') ?? NaN);
  const [first, second] = values;
  const even = first !== second && values.every((value, i) => Math.abs(value - first - i * (second - first)) < 1e-9);
  const standsOut = counts && next.cells.every((cell) => isNumeric(cell) && /[.,ij]/.test(cell));
  if (!(hasCorner ? even : standsOut) || (headings.length < 3 && !next.text.includes('j'))) return false;
  const cure = 'If they are data, set header=false.';
  contents.warn('HEADER_ASSUMED', `has numbers in even steps in line ${line}, which are taken for names. ${cure}`);
  return true;
}
