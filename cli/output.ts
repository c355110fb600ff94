import type { Warning } from '../core/errors.js';
import { toJsonText } from '../core/json.js';
import type { CommonOptions } from './options.js';

/** Prints a command's answer: `value` for programs, `text` for people. */
export function print({ json }: CommonOptions, value: unknown, text: () => string): void {
  process.stdout.write(`${json ? toJsonText(value) : text()}\n`);
}

export function printWarning({ message }: Warning): void {
  console.error(`warning: ${printable(message)}`);
}

/** Text from a file or a log must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** Whole numbers in full, others to four significant digits. */
export function formatNumber(value: number): string {
  return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(4)));
}

export type Cell = string | number | null | undefined;

/** Aligned columns under a header. Columns of numbers align to the right. */
export function formatTable(
  header: readonly string[],
  rows: readonly (readonly Cell[])[],
  format = formatNumber,
): string {
  const lines = [header, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? format(cell) : printable(cell ?? ''))),
  );
  const columns = header.map((_, index) => ({
    width: lines.reduce((widest, line) => Math.max(widest, line[index].length), 0),
    numeric: rows.some((row) => typeof row[index] === 'number'),
  }));
  const pad = (text: string, index: number): string =>
    columns[index].numeric ? text.padStart(columns[index].width) : text.padEnd(columns[index].width);
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}

/** A command for the user to type next. Under npm start or npx, beamrig itself is not on their PATH. */
export function commandLine(...words: readonly (string | number)[]): string {
  const quoted = words.map(String).map((word) => (/^[\w./:\\-]+$/.test(word) ? word : JSON.stringify(word)));
  return [process.env.npm_command ? 'npx beamrig' : 'beamrig', ...quoted].join(' ');
}
