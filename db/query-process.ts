/** The process behind `streamQuery`. It answers each message with the next batch of rows. */
import { InputError } from '../core/errors.js';
import { startThread } from '../core/threads.js';
import { logError } from './errors.js';
import { Log } from './log.js';
import type { QueryBatch, QueryCell, QueryOrder, QueryReply } from './query-stream.js';
import type { SqlValue } from './query.js';

const MAX_BATCH_ROWS = 1000;
const MAX_BATCH_CHARACTERS = 1 << 20;

function cellOf(value: SqlValue, maxCharacters: number): QueryCell {
  if (value instanceof Uint8Array) return { bytes: value.length };
  return typeof value === 'string' && value.length > maxCharacters ? `${value.slice(0, maxCharacters)}…` : value;
}

/** The last batch may be empty, so that there is always one to give the columns. */
function* batchesOf({ path, sql, maxCharacters }: QueryOrder): Generator<QueryBatch, undefined> {
  const log = Log.open({ db: path });
  try {
    const { columns, rows } = log.queryRows(sql);
    let batch: QueryCell[][] = [];
    let characters = 0;
    for (const row of rows) {
      const cells = row.map((value) => cellOf(value, maxCharacters));
      for (const cell of cells) characters += typeof cell === 'string' ? cell.length : 0;
      if (batch.push(cells) < MAX_BATCH_ROWS && characters < MAX_BATCH_CHARACTERS) continue;
      yield { columns, rows: batch };
      [batch, characters] = [[], 0];
    }
    yield { columns, rows: batch };
  } finally {
    log.close();
  }
}

let batches: Generator<QueryBatch, undefined> | undefined;

function nextReply(order: QueryOrder): QueryReply {
  try {
    return { batch: (batches ??= batchesOf(order)).next().value };
  } catch (thrown) {
    const error = logError(thrown, order.path, 'read');
    return {
      refused: error instanceof InputError,
      error: { code: error.code, problem: error.problem, cure: error.cure },
    };
  }
}

// A user's query may never come back from SQLite.
startThread('#watchdog-thread', { parent: process.ppid, maxBytes: 1 << 30 }).unref();
process.on('message', (order: QueryOrder) => process.send?.(nextReply(order)));
