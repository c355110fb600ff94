/** What a table's cells hold. */
import type { Contents } from '../contents.js';
import { parseComplex, parseNumber, type DecimalMark } from '../number-text.js';
import { quote } from '../text.js';

export interface Row {
  /** Counts from 1. */
  readonly line: number;
  /** Trimmed, and not all empty. */
  readonly cells: readonly string[];
  /** The whole line, without the sign that starts a comment. */
  readonly text: string;
  readonly isComment: boolean;
}

/** Such as 1,234: a thousand and more, or one and a bit. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export function isNumeric(cell: string): boolean {
  return (parseNumber(cell, '.') ?? parseNumber(cell, ',') ?? parseComplex(cell)) !== undefined;
}

/** The ways to say that there is no value. */
export function isBlank(cell: string): boolean {
  return /^(|-+|n\/?a|#n\/a|null|none)$/i.test(cell);
}

export function isText(cell: string): boolean {
  return !isBlank(cell) && !isNumeric(cell);
}

/** Reads cells by the decimal mark that the table's own numbers show. */
export function numberReader(rows: readonly Row[], contents: Contents): (cell: string) => number | undefined {
  const { decimal } = contents.settings;
  if (decimal) return (cell) => parseNumber(cell, decimal === 'comma' ? ',' : '.');
  const mark = markOfAmbiguous(rows, contents);
  return (cell) => parseNumber(cell, mark) ?? parseNumber(cell, mark === '.' ? ',' : '.');
}

/** The mark by which to read numbers such as 1,234 and 1.234. The others can be read in one way only. */
function markOfAmbiguous(rows: readonly Row[], contents: Contents): DecimalMark {
  if (!rows.some(({ cells }) => cells.some((cell) => cell.includes(',')))) return '.';
  const marks = new Set<DecimalMark>();
  const ambiguousCells = new Map<string, { line: number; cell: string }>();
  let grouped = false;
  for (const { line, cells } of rows) {
    for (const cell of cells.filter((text) => /[.,]/.test(text))) {
      if (AMBIGUOUS.test(cell)) {
        if (!ambiguousCells.has(cell[cell.length - 4])) ambiguousCells.set(cell[cell.length - 4], { line, cell });
        continue;
      }
      const mark = (['.', ','] as const).find((candidate) => parseNumber(cell, candidate) !== undefined);
      if (mark) marks.add(mark);
      if (mark && cell.includes(mark === '.' ? ',' : '.')) grouped = true;
    }
  }
  const mark = marks.has(',') ? ',' : '.';
  const asThousands = ambiguousCells.get(mark === '.' ? ',' : '.');
  const ambiguous = marks.size > 1 ? [...ambiguousCells.values()].at(0) : grouped ? undefined : asThousands;
  if (!ambiguous) return mark;
  const problem = `has ${quote(ambiguous.cell)}, whose mark may set apart either decimals or thousands.`;
  throw contents.refusalAt(
    ambiguous.line,
    problem,
    'Give the decimal mark: --set decimal=point or --set decimal=comma.',
  );
}
