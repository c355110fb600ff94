/** Cuts a table's text into rows of cells. */
import { CsvError, parse, type Options } from 'csv-parse/sync';
import type { Contents } from '../contents.js';
import { isNumeric } from './cells.js';

/** In the order in which they win a tie. */
const SEPARATORS = { tab: '\t', semicolon: ';', bar: '|', comma: ',', space: ' ' };
const SAMPLE_LINES = 40;
const SAMPLE_LINE_CHARACTERS = 2000;
const SEPARATOR_HINT = /^"?sep=(.)"?$/im;
/** A spreadsheet's error, such as #N/A, starts a row and not a comment. */
const COMMENT = /^[ \t]*(?:%|#(?!N\/A|[A-Z/0]+[!?]))(.*)$/gm;

export interface Row {
  /** Counts from 1. */
  readonly line: number;
  /** Trimmed, and not all empty. */
  readonly cells: readonly string[];
}

export interface Rows {
  readonly rows: readonly Row[];
  /** The last comment above the first row, where `numpy.savetxt` puts the names. */
  readonly leadingComment: readonly string[];
}

export function splitRows(text: string, contents: Contents): Rows {
  const hint = SEPARATOR_HINT.exec(text)?.[1];
  const body = text.replace(SEPARATOR_HINT, '').replace(COMMENT, '');
  const chosen = contents.settings.separator;
  const separator = chosen ? SEPARATORS[chosen] : (hint ?? findSeparator(body));
  const rows: Row[] = [];
  try {
    cut(body, separator, {
      on_record(record: string[], { lines }) {
        const cells = record.map((cell) => cell.trim());
        if (cells.some(Boolean)) rows.push({ line: lines, cells });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cure = 'The file is cut short there, or a quote inside a field is not doubled.';
    throw contents.refusalAt((rows.at(-1)?.line ?? 0) + 1, 'starts a row with a quote that is never closed.', cure);
  }
  const above = text.split('\n', (rows.at(0)?.line ?? 1) - 1).join('\n');
  const comment = [...above.matchAll(COMMENT)].at(-1)?.[1] ?? '';
  return { rows, leadingComment: sampleRows(comment, separator).at(0) ?? [] };
}

function cut(text: string, separator: string, options: Options = {}): string[][] {
  const aligned = separator === ' ';
  return parse(aligned ? text.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '') : text, {
    delimiter: separator,
    record_delimiter: '\n',
    ltrim: separator.trim() !== '',
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    ...options,
  });
}

function sampleRows(text: string, separator: string): string[][] {
  if (!text.includes(separator)) return [[text.trim()]];
  return cut(text, separator, { skip_records_with_error: true }).map((cells) => cells.map((cell) => cell.trim()));
}

/** The one that puts the most digits into cells that are numbers. So `1,5;2,5` is two numbers, and `1,5` is two. */
function findSeparator(text: string): string {
  const lines = text.split('\n').filter((line) => /\d/.test(line));
  const stride = Math.ceil(lines.length / SAMPLE_LINES);
  const sample = lines.filter((_, i) => i % stride === 0).map((line) => line.slice(0, SAMPLE_LINE_CHARACTERS));
  const digitsUnder = (separator: string): number => {
    const rows = sampleRows(sample.join('\n'), separator).filter(({ length }) => length > 1);
    return 2 * rows.length <= sample.length ? 0 : rows.flat().filter(isNumeric).join('').replace(/\D/g, '').length;
  };
  const candidates = Object.values(SEPARATORS);
  const scores = candidates.map(digitsUnder);
  return Math.max(...scores) > 0 ? candidates[scores.indexOf(Math.max(...scores))] : SEPARATORS.semicolon;
}
