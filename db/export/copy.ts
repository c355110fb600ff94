/** Copies one campaign into a new log. It follows the schema's foreign keys, so it needs no list of tables. */
import type { Database, Statement } from 'better-sqlite3';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { partsOfCampaigns } from '../campaign-parts.js';
import { openForWriting } from '../connection.js';
import type { Snapshot } from '../snapshot.js';

const LONGEST_TURN_MS = 20;

type Row = Record<string, unknown>;

interface Table {
  readonly insert: Statement;
  readonly parents: readonly { readonly column: string; readonly table: string }[];
}

export async function copyCampaign(
  { db: source, campaign }: Snapshot,
  path: string,
  signal?: AbortSignal,
): Promise<void> {
  const target = openForWriting(path);
  try {
    // Pages that are new to a file need no rollback journal, while a write-ahead log would hold them all again.
    target.pragma('journal_mode = DELETE');
    const names = target.prepare<[], string>("SELECT name FROM sqlite_master WHERE type = 'table'").pluck().all();
    const tables = Object.fromEntries(names.map((name) => [name, describeTable(target, name)]));
    const copied = new Set<string>();
    const copy = (name: string, row: Row): void => {
      for (const { column, table } of tables[name].parents) {
        const key = `${table} ${String(row[column])}`;
        if (row[column] === null || copied.has(key)) continue;
        copied.add(key);
        copy(table, source.prepare(`SELECT * FROM ${table} WHERE rowid = ?`).get(row[column]) as Row);
      }
      tables[name].insert.run(row);
    };

    target.exec('BEGIN; PRAGMA defer_foreign_keys = ON');
    let lastTurnMs = performance.now();
    for (const [name, condition] of partsOfCampaigns(target)) {
      for (const row of source
        .prepare<[number], Row>(`SELECT * FROM ${name} WHERE ${condition}`)
        .iterate(campaign.id)) {
        copy(name, row);
        if (performance.now() - lastTurnMs < LONGEST_TURN_MS) continue;
        await nextTurn(undefined, { signal });
        lastTurnMs = performance.now();
      }
    }
    target.exec('COMMIT');
    target.pragma('journal_mode = WAL');
  } finally {
    target.close();
  }
}

function describeTable(db: Database, name: string): Table {
  const columns = db.prepare<[string], string>('SELECT name FROM pragma_table_info(?)').pluck().all(name);
  const parents = db
    .prepare<[string], Table['parents'][number]>('SELECT "from" AS column, "table" FROM pragma_foreign_key_list(?)')
    .all(name);
  const insert = db.prepare(`INSERT OR IGNORE INTO ${name} VALUES (${columns.map((column) => `@${column}`).join()})`);
  return { insert, parents };
}
