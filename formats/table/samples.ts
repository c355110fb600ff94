/** A table as an array's samples: without its index, time and labels, and with the halves of complex numbers joined. */
import { z } from 'zod';
import { range, tabulate, toComplex, valueAt } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import type { Warning } from '../../core/errors.js';
import { listNames, suggestName } from '../../core/names.js';
import { dbToAmplitude, phasor } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import type { ArrayFile, StoredArray, Table } from '../array-file.js';
import { complexPairsIn, kindOf, wordsIn } from './column-kinds.js';

/** Samples in random order rise throughout this many rows once in 10¹³ times. */
const MIN_RISING_ROWS = 16;
const MAGNITUDE = /^(mag|magnitude|amp|amplitude|abs)$/;

/** What a table's header may not tell of its samples. */
export const sampleSettings = z.object({
  sampleColumns: z
    .union([z.literal('all'), z.array(z.union([z.string(), z.int().positive()])).min(1)])
    .optional()
    .describe(
      "A table's columns of samples, by name or by number from 1, or all; by default all but index, time and labels",
    ),
  iqPairs: z
    .boolean()
    .optional()
    .describe("Whether a table's columns are I, Q, I, Q and so on; by default its header tells"),
});

type SampleSettings = z.output<typeof sampleSettings>;

interface Column {
  readonly index: number;
  /** Empty where the table has no header. */
  readonly name: string;
  readonly isComplex: boolean;
  readonly at: (row: number) => Complex;
}

/** The file with each of its tables as samples. Any other file stays as it is. */
export function withTablesAsSamples(file: ArrayFile, path: string, settings: SampleSettings): ArrayFile {
  const arrays = { ...file.arrays };
  const warnings: Warning[] = [...file.warnings];
  const warn = (code: string, message: string): void => void warnings.push({ code, message: `${path} ${message}` });
  for (const [name, table] of Object.entries(file.tables ?? {})) {
    arrays[name] = samplesOf(arrays[name], table, settings, warn);
  }
  return { ...file, arrays, warnings };
}

function samplesOf(
  array: StoredArray,
  table: Table,
  { sampleColumns, iqPairs }: SampleSettings,
  warn: (code: string, message: string) => void,
): StoredArray {
  const [rows, width] = array.shape;
  const values = toComplex(array);
  const all = range(width).map((index): Column => {
    const at = (row: number): Complex => valueAt(values, row * width + index);
    return { index, name: table.names?.[index] ?? '', isComplex: table.complexColumns.has(index), at };
  });
  const chosen = sampleColumns === 'all' ? all : sampleColumns?.map((key) => columnBy(key, all));
  const others = chosen ? [] : all.filter((column) => isNoSample(column, table, rows));
  const candidates = chosen ?? (others.length < width ? all.filter((column) => !others.includes(column)) : all);
  const joined =
    iqPairs === undefined ? joinByName(candidates, rows) : iqPairs ? joinNeighbours(candidates) : candidates;
  // Beside complex samples, a real column with a name is something else, such as the turntable's angle.
  const mixed = !chosen && table.names !== undefined && joined.some(({ isComplex }) => isComplex);
  const kept = mixed ? joined.filter(({ isComplex }) => isComplex) : joined;

  const left = [...(candidates === all ? [] : others), ...(mixed ? joined.filter(({ isComplex }) => !isComplex) : [])];
  if (left.length > 0) {
    const titles = listNames(left.map(({ name, index }) => (name ? `"${name}"` : `column ${index + 1}`)));
    warn('COLUMNS_LEFT_OUT', `has columns that are taken for no samples: ${titles}. To choose, set sampleColumns.`);
  }
  if (kept.length === width && kept.every((column, i) => column === all[i])) return array;
  const samples = tabulate([rows, kept.length], (i) => kept[i % kept.length].at(Math.floor(i / kept.length)));
  if (kept.some(({ isComplex }) => isComplex)) return { ...samples, dtype: 'complex128' };
  return { kind: 'real', shape: samples.shape, data: samples.data.filter((_, i) => i % 2 === 0), dtype: 'float64' };
}

function columnBy(key: string | number, columns: readonly Column[]): Column {
  const column = typeof key === 'number' ? columns.at(key - 1) : columns.find(({ name }) => name === key);
  if (column) return column;
  const names = columns.map(({ name, index }) => name || String(index + 1));
  throw badSetting(['sampleColumns'], `names "${key}", which is no column.`, suggestName(String(key), names));
}

function isNoSample({ index, name, isComplex, at }: Column, { names, texts }: Table, rows: number): boolean {
  if (isComplex) return false;
  const kind = kindOf(name);
  if (texts.has(index) || kind === 'index' || kind === 'time' || (kind === 'label' && !/\d/.test(name))) return true;
  if (index > 0) return false;
  return (
    (names !== undefined && name === '') ||
    (rows >= MIN_RISING_ROWS && range(rows - 1).every((row) => at(row + 1).re > at(row).re))
  );
}

function fromParts(re: Column, im: Column): Column {
  return { ...re, isComplex: true, at: (row) => ({ re: re.at(row).re, im: im.at(row).re }) };
}

function joinNeighbours(columns: readonly Column[]): Column[] {
  if (columns.length % 2 === 1 || columns.some(({ isComplex }) => isComplex)) {
    const problem = `needs an even number of real columns, but there are ${columns.length} of samples.`;
    throw badSetting(['iqPairs'], problem, 'Choose them with sampleColumns.');
  }
  return range(columns.length / 2).map((pair) => fromParts(columns[2 * pair], columns[2 * pair + 1]));
}

/** Real and imaginary parts, and a phase with the level or magnitude before it. */
function joinByName(columns: readonly Column[], rows: number): Column[] {
  const joined: (Column | undefined)[] = [...columns];
  for (const { re, im } of complexPairsIn(columns.map(({ name, isComplex }) => (isComplex ? '' : name)))) {
    [joined[re], joined[im]] = [fromParts(columns[re], columns[im]), undefined];
  }
  for (let i = 1; i < columns.length; i++) {
    const [size, phase] = [columns[i - 1], columns[i]];
    const polar = joined[i - 1] === size && joined[i] === phase ? fromPolar(size, phase, rows) : undefined;
    if (polar) [joined[i - 1], joined[i]] = [polar, undefined];
  }
  return joined.filter((column) => column !== undefined);
}

function fromPolar(size: Column, phase: Column, rows: number): Column | undefined {
  if (kindOf(phase.name) !== 'phase') return undefined;
  const [sizeWords, phaseWords] = [wordsIn(size.name), wordsIn(phase.name)];
  const inDb = sizeWords.some((word) => /^db|^logmag$/.test(word));
  if (!inDb && !sizeWords.some((word) => MAGNITUDE.test(word))) return undefined;
  // A phase past a full turn in radians is in degrees.
  const inDegrees =
    phaseWords.includes('deg') ||
    (!phaseWords.includes('rad') && range(rows).some((row) => Math.abs(phase.at(row).re) > 7));
  const turn = inDegrees ? 360 : 2 * Math.PI;
  const at = (row: number): Complex =>
    phasor(phase.at(row).re / turn, inDb ? dbToAmplitude(size.at(row).re) : size.at(row).re);
  return { ...size, isComplex: true, at };
}
