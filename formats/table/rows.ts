/** Cuts a table's text into rows of cells. */
import { CsvError, parse, type Options } from 'csv-parse/sync';
import type { Contents } from '../contents.js';
import { isNumeric, type Row } from './cells.js';

/** In the order in which they win a tie. */
const SEPARATORS = { tab: '\t', semicolon: ';', bar: '|', comma: ',', space: ' ' };
const SAMPLE_LINES = 40;
const SAMPLE_LINE_CHARACTERS = 2000;
const SEPARATOR_HINT = /^"?sep=(.)"?$/im;
/** A spreadsheet's error, such as #N/A, and a surface's pattern, such as !0x00FF, start a row and not a comment. */
const COMMENT = /^[ \t]*(?:%|!(?!0x)|#(?!N\/A|[A-Z/0]+[!?]))(.*)$/gm;
/** A line of dashes, under a header or between blocks. */
const RULE = /^[ \t]*(?:[#%!] ?)?[-=_*]{5,}[ \t]*$/gm;

/** The number of its cells, without empty ones at the end. */
export const filledWidth = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

export function splitRows(text: string, contents: Contents): Row[] {
  const hint = SEPARATOR_HINT.exec(text)?.[1];
  const commented = text.replace(SEPARATOR_HINT, '').replace(RULE, '');
  const body = commented.replace(COMMENT, '');
  const chosen = contents.settings.separator;
  const separator = chosen ? SEPARATORS[chosen] : (hint ?? findSeparator(body));
  const lines = commented.split('\n');
  const rows: Row[] = [];
  try {
    cut(body, separator, {
      on_record(record: string[], { lines: line }) {
        const cells = record.map((cell) => cell.trim());
        if (cells.some(Boolean)) rows.push({ line, cells, text: lines[line - 1], isComment: false });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cure = 'The file is cut short there, or a quote inside a field is not doubled.';
    throw contents.refusalAt((rows.at(-1)?.line ?? 0) + 1, 'starts a row with a quote that is never closed.', cure);
  }
  lines.forEach((line, index) => {
    if (line.search(COMMENT) < 0) return;
    const comment = line.replace(COMMENT, '$1').trim();
    const cells = sampleRows(comment, separator).at(0) ?? [comment];
    if (cells.some(Boolean)) rows.push({ line: index + 1, cells, text: comment, isComment: true });
  });
  return rows.sort((a, b) => a.line - b.line);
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

/** Where settings with digits outnumber a short trace, only the lines that start with a number can tell. */
function findSeparator(text: string): string {
  const lines = text.split('\n').filter((line) => /\d/.test(line));
  return separatorIn(lines) ?? separatorIn(lines.filter((line) => /^\s*[-+]?\d/.test(line))) ?? SEPARATORS.semicolon;
}

/** The one that puts the most digits into cells that are numbers. So `1,5;2,5` is two numbers, and `1,5` is two. */
function separatorIn(lines: readonly string[]): string | undefined {
  const stride = Math.ceil(lines.length / SAMPLE_LINES);
  const sample = lines.filter((_, i) => i % stride === 0).map((line) => line.slice(0, SAMPLE_LINE_CHARACTERS));
  const digitsUnder = (separator: string): number => {
    const rows = sampleRows(sample.join('\n'), separator).filter(({ length }) => length > 1);
    return 2 * rows.length <= sample.length ? 0 : rows.flat().filter(isNumeric).join('').replace(/\D/g, '').length;
  };
  const candidates = Object.values(SEPARATORS);
  const scores = candidates.map(digitsUnder);
  return Math.max(...scores) > 0 ? candidates[scores.indexOf(Math.max(...scores))] : undefined;
}
