import type { Command } from 'commander';
import { Log } from '../../db/log.js';
import type { QueryRows, SqlValue } from '../../db/query.js';
import { VIEWS } from '../../db/schema.js';
import { logOption, type LogOptions } from '../options.js';
import { formatTable, print, printWarning, type Cell } from '../output.js';

const MOST_TABLE_ROWS = 10_000;
const MOST_CELL_CHARACTERS = 60;

const formatFigure = (value: number): string => String(Number.isInteger(value) ? value : Number(value.toPrecision(8)));

function rowObjects({ columns, rows }: QueryRows): object[] {
  const plain = (value: SqlValue): unknown => (value instanceof Uint8Array ? { bytes: value.length } : value);
  return Array.from(rows, (row) => Object.fromEntries(columns.map((name, i) => [name, plain(row[i])])));
}

/** A long text is cut short, unless it is all that was asked for. */
function cellOf(value: SqlValue, alone: boolean): Cell {
  if (value instanceof Uint8Array) return `<${value.length} bytes>`;
  if (typeof value !== 'string' || alone || value.length <= MOST_CELL_CHARACTERS + 4) return value;
  return `${value.slice(0, MOST_CELL_CHARACTERS)}…`;
}

function formatRows({ columns, rows }: QueryRows): string {
  const cells: Cell[][] = [];
  for (const row of rows) {
    if (cells.length === MOST_TABLE_ROWS) {
      printWarning({ code: 'MANY_ROWS', message: `The table stops at ${MOST_TABLE_ROWS} rows. --json prints them all.` });
      break;
    }
    cells.push(row.map((value) => cellOf(value, columns.length === 1)));
  }
  return formatTable(columns, cells, formatFigure);
}

export function define(command: Command): void {
  command
    .argument('<sql>', `one SELECT, in quotes, over the views ${VIEWS.join(', ')}`)
    .addOption(logOption())
    .addHelpText(
      'after',
      `\nExample:\n  beamrig query "SELECT params, estimator, avg(value) FROM metrics WHERE name = 'nmse' GROUP BY 1, 2"`,
    )
    .action((sql: string, options: LogOptions) =>
      Log.read(options.db, (log) => {
        const answer = log.queryRows(sql);
        print(options, options.json ? rowObjects(answer) : undefined, () => formatRows(answer));
      }),
    );
}
