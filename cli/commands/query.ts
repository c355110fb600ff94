import { InvalidArgumentError, Option, type Command } from 'commander';
import { text as readText } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { codeOf } from '../../core/errors.js';
import { streamQuery, type QueryBatch } from '../../db/query-stream.js';
import { answerAsCsv, firstRows, plainCell } from '../../db/query-output.js';
import { VIEWS } from '../../db/schema.js';
import { logOption, type LogOptions } from '../options.js';
import { formatTable, printWarning, type Cell } from '../output.js';
import { stopSignal } from '../signals.js';

const MAX_TABLE_ROWS = 10_000;
const MAX_CELL_CHARACTERS = 80;
const LONGEST_TIMEOUT_S = 1e6;

interface QueryOptions extends LogOptions {
  readonly csv?: boolean;
  readonly timeout?: number;
}

const formatFigure = (value: number): string => String(Number.isInteger(value) ? value : Number(value.toPrecision(8)));

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_TIMEOUT_S) return Number(text);
  throw new InvalidArgumentError(`It must be a number of seconds above 0 and at most ${LONGEST_TIMEOUT_S}.`);
}

/** Held back until it is whole, so that an error leaves no half of a value on standard output. */
async function* asJson(batches: AsyncIterable<QueryBatch>): AsyncGenerator<string> {
  const pieces: string[] = [];
  for await (const { columns, rows } of batches) {
    const objects = rows.map((row) => JSON.stringify(Object.fromEntries(columns.map((name, i) => [name, row[i]]))));
    if (objects.length > 0) pieces.push((pieces.length > 0 ? ',' : '') + objects.join());
  }
  yield* ['[', ...pieces, ']\n'];
}

async function* asTable(batches: AsyncIterable<QueryBatch>): AsyncGenerator<string> {
  const { columns, rows, more } = await firstRows(batches, MAX_TABLE_ROWS);
  // A long text is cut short, unless it is all that was asked for.
  const shortened = (cell: Cell): Cell =>
    typeof cell === 'string' && columns.length > 1 && cell.length > MAX_CELL_CHARACTERS
      ? `${cell.slice(0, MAX_CELL_CHARACTERS - 1)}…`
      : cell;
  yield `${formatTable(
    columns,
    rows.map((row) => row.map(plainCell).map(shortened)),
    formatFigure,
  )}\n`;
  if (more)
    printWarning({ code: 'MANY_ROWS', message: `The table stops at ${MAX_TABLE_ROWS} rows. --csv prints all.` });
}

async function query(given: string, { db, csv, json, timeout }: QueryOptions): Promise<void> {
  const sql = given === '-' ? await readText(process.stdin) : given;
  const batches = streamQuery(sql, { db, timeoutS: timeout, signal: stopSignal() });
  const format = json ? asJson : csv ? answerAsCsv : asTable;
  await pipeline(format(batches), process.stdout, { end: false }).catch((error: unknown) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
}

export function define(command: Command): void {
  command
    .argument('<sql>', `one SELECT in quotes, or - for standard input, over the views ${VIEWS.join(', ')}`)
    .addOption(new Option('--csv', 'print CSV').conflicts('json'))
    .option('--timeout <seconds>', 'stop a query that takes longer; Ctrl-C stops one at any time', seconds)
    .addOption(logOption())
    .addHelpText(
      'after',
      `\nExample:\n  beamrig query "SELECT params, estimator, avg(value) FROM metrics WHERE name = 'nmse' GROUP BY 1, 2"`,
    )
    .action(query);
}
