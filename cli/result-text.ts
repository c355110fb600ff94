import { formatShape, isNumericArray, range, sizeOf, valueAt, type NumericArray } from '../core/arrays.js';
import type { Complex } from '../core/complex.js';
import { isRecord } from '../core/validation.js';
import { formatNumber, formatTable, printable } from './output.js';

const MAX_LISTED = 12;
const LISTED_OF_LONG = 4;
const MAX_TABLE_ROWS = 40;

type Field = readonly [key: string, value: unknown];
type Row = Record<string, unknown>;

/** A result for people: a line for each field, a table for each list of records, and long arrays cut short. */
export function formatResult(result: object): string {
  const fields = flatten(result);
  const lines = fields.filter(([, value]) => !isTable(value));
  const width = Math.max(...lines.map(([key]) => key.length));
  const blocks = [
    lines.map(([key, value]) => `${key.padEnd(width)}  ${formatValue(value)}`).join('\n'),
    ...fields.map(([key, value]) => (isTable(value) ? `${key}:\n${indent(formatRecords(value))}` : '')),
  ];
  return blocks.filter((block) => block !== '').join('\n\n');
}

export function indent(text: string): string {
  return text.replace(/^/gm, '  ');
}

/** The first values of an array in row-major order, and an ellipsis if there are more. */
export function formatFirstValues(array: NumericArray, count = LISTED_OF_LONG): string {
  const size = sizeOf(array.shape);
  const values = range(Math.min(count, size)).map((i) => (array.kind === 'real' ? array.data[i] : valueAt(array, i)));
  return [...values.map(formatValue), ...(size > count ? ['…'] : [])].join(', ');
}

/** Nested records as dotted keys. */
function flatten(record: object, prefix = ''): Field[] {
  return Object.entries(record).flatMap(([key, value]: Field): Field[] => {
    if (value === undefined) return [];
    return isPlainRecord(value) ? flatten(value, `${prefix}${key}.`) : [[prefix + key, value]];
  });
}

function formatRecords(records: readonly Row[]): string {
  const rows = records.slice(0, MAX_TABLE_ROWS).map((record) => new Map(flatten(record)));
  const header = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const toCell = (value: unknown): string | number => (typeof value === 'number' ? value : formatValue(value ?? ''));
  const table = formatTable(
    header,
    rows.map((row) => header.map((key) => toCell(row.get(key)))),
  );
  return records.length > rows.length ? `${table}\n… (${records.length} rows)` : table;
}

function formatValue(value: unknown): string {
  if (typeof value === 'number') return formatNumber(value);
  if (isComplex(value))
    return `${formatNumber(value.re)}${value.im < 0 ? '-' : '+'}${formatNumber(Math.abs(value.im))}j`;
  if (isNumericArray(value)) return formatArray(value);
  if (isList(value)) return formatList(Array.from(value));
  return value === null ? 'none' : printable(typeof value === 'string' ? value : JSON.stringify(value));
}

function formatArray(array: NumericArray): string {
  const { kind, shape } = array;
  const short = shape.length <= 1 && array.data.length <= MAX_LISTED;
  if (short) return formatFirstValues(array, MAX_LISTED) || 'none';
  return `${formatFirstValues(array)} (${kind} ${formatShape(shape)})`;
}

function formatList(items: readonly unknown[]): string {
  if (items.length === 0) return 'none';
  const [first] = items;
  const width = isList(first) ? first.length : 1;
  if (isList(first) && items.length * width > MAX_LISTED) return `${items.length} lists of ${width} values`;
  const formatItem = (item: unknown): string => (isList(item) ? `[${formatValue(item)}]` : formatValue(item));
  if (items.length <= MAX_LISTED) return items.map(formatItem).join(', ');
  return `${items.slice(0, LISTED_OF_LONG).map(formatItem).join(', ')}, … (${items.length} values)`;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

function isComplex(value: unknown): value is Complex {
  return isRecord(value) && typeof value.re === 'number' && typeof value.im === 'number';
}

function isPlainRecord(value: unknown): value is Row {
  return isRecord(value) && !isList(value) && !isComplex(value) && !isNumericArray(value);
}

function isTable(value: unknown): value is Row[] {
  return Array.isArray(value) && value.length > 0 && value.every(isPlainRecord);
}
