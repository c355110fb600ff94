/** What a table's rows of data look like, as against the lines around them. */
import { range } from '../../core/arrays.js';
import { isNumeric, isText, type Row } from './cells.js';
import { isOpening } from './headings.js';

const SAMPLE_ROWS = 200;
/** Fewer rows of numbers than this may be settings. */
export const MIN_BLOCK_ROWS = 3;

export const hasNumber = ({ cells, isComment }: Row): boolean => !isComment && cells.some(isNumeric);

/** Numbers and no text. */
export const isPlain = (row: Row): boolean => hasNumber(row) && !row.cells.some(isText);

/** A title, a header or a line such as `END`. A number that is cut short, such as `3.5e`, is none. */
export const isWords = (row: Row): boolean =>
  isOpening(row) ||
  (!row.isComment && !hasNumber(row) && row.cells.some((cell) => /^[^\d]*\p{L}/u.test(cell) && isText(cell)));

export class RowShape {
  readonly fields: number;
  private readonly numberColumns: readonly number[];

  /** @param rows each with a number */
  constructor(rows: readonly Row[]) {
    this.fields = commonestLength(rows);
    const sample = rows.filter((row) => this.fits(row)).slice(-SAMPLE_ROWS);
    const textIn = (column: number): number => sample.filter(({ cells }) => isText(cells[column])).length;
    // Rows that start with text and all stand above those that do not may be settings, however many they are.
    const trace = sample.slice(textIn(0));
    const endsInTrace = trace.length >= MIN_BLOCK_ROWS && trace.every(isPlain);
    this.numberColumns = range(this.fields).filter(
      (column) => (column === 0 && endsInTrace) || 2 * textIn(column) <= sample.length,
    );
  }

  /** That of the longest stretch between lines of words, since a list of settings may outnumber a short trace. */
  static ofData(rows: readonly Row[]): RowShape | undefined {
    const stretches: Row[][] = [[]];
    for (const row of rows) {
      if (isWords(row)) stretches.push([]);
      else if (hasNumber(row)) stretches[stretches.length - 1].push(row);
    }
    const weights = stretches.map((stretch) => stretch.reduce((sum, row) => sum + weightOf(row), 0));
    const heaviest = weights.reduce((best, weight, i) => (weight >= weights[best] ? i : best), 0);
    return weights[heaviest] > 0 ? new RowShape(stretches[heaviest]) : undefined;
  }

  /** Whether its rows start with a label. */
  get labelled(): boolean {
    return this.numberColumns[0] !== 0;
  }

  fits({ cells, isComment }: Row): boolean {
    return !isComment && cells.length >= this.fields && !cells.slice(this.fields).some(Boolean);
  }

  /** Whether the row is certainly data. */
  isData(row: Row): boolean {
    if (!this.fits(row) || isOpening(row)) return false;
    return (
      this.numberColumns.some((column) => isNumeric(row.cells[column])) && (this.labelled || !isText(row.cells[0]))
    );
  }
}

/** A name with one value, as a setting has, says little about the data. */
const weightOf = ({ cells }: Row): number => (isNumeric(cells[0]) || cells.filter(isNumeric).length > 1 ? 4 : 1);

/** A cut row is shorter than a whole one, so of two that are as common, the longer wins. */
function commonestLength(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const row of rows) counts.set(row.cells.length, (counts.get(row.cells.length) ?? 0) + weightOf(row));
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}
