import type { Database } from 'better-sqlite3';
import { codeOf, InputError, messageOf } from '../core/errors.js';
import { nearestName } from '../core/names.js';
import { VIEWS } from './schema.js';

export type SqlValue = null | number | string | Uint8Array;

export interface QueryRows {
  /** Distinct: a name that recurs, as in a join, becomes `id:2`. */
  readonly columns: readonly string[];
  /** Read from the log one at a time. */
  readonly rows: Iterable<readonly SqlValue[]>;
}

function columnsOf(db: Database, view: string): string[] {
  return db.prepare<[string], string>('SELECT name FROM pragma_table_info(?)').pluck().all(view);
}

/** Lists the views, with the columns of those that the query names. */
function badQuery(db: Database, sql: string, problem: string): InputError {
  const named = VIEWS.filter((view) => new RegExp(`\\b${view}\\b`, 'i').test(sql));
  const [, kind, typed] = /no such (table|column): (?:\w+\.)?(\w+)/.exec(problem) ?? [];
  const nearest = typed && nearestName(typed, kind === 'table' ? VIEWS : named.flatMap((view) => columnsOf(db, view)));
  const cure = [
    ...(nearest && nearest !== typed ? [`Did you mean "${nearest}"?`] : []),
    `The views are: ${VIEWS.join(', ')}.`,
    ...named.map((view) => `The columns of ${view} are: ${columnsOf(db, view).join(', ')}.`),
  ];
  return new InputError({ code: 'BAD_QUERY', problem, cure: cure.join(' ') });
}

const WRITE = /^\s*(insert|update|delete|replace|create|drop|alter|vacuum|reindex)\b/i;
const READ_ONLY = 'The log is read-only here. A query may only read the log, so it must be a SELECT.';

/** Tells the query's own faults from the disk's. */
function explain(db: Database, sql: string, error: unknown): unknown {
  const code = codeOf(error);
  const ownFault = code === undefined || /^SQLITE_(ERROR|MISMATCH|RANGE|TOOBIG)/.test(code);
  return ownFault ? badQuery(db, sql, `The query failed: ${messageOf(error)}.`) : error;
}

function distinct(names: readonly string[]): string[] {
  return names.map((name, i) => {
    const earlier = names.slice(0, i).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name}:${earlier + 1}`;
  });
}

/** Runs a user's SQL, which must be one statement that only reads. */
export function runQuery(db: Database, sql: string): QueryRows {
  let statement;
  try {
    statement = db.prepare<[], SqlValue[]>(sql);
  } catch (error) {
    const writes = WRITE.test(sql) || messageOf(error).startsWith('cannot modify');
    throw writes ? badQuery(db, '', READ_ONLY) : explain(db, sql, error);
  }
  if (!statement.reader || !statement.readonly) {
    throw badQuery(db, '', READ_ONLY);
  }
  const select = statement.raw();
  function* rows(): Generator<SqlValue[]> {
    try {
      yield* select.iterate();
    } catch (error) {
      throw explain(db, sql, error);
    }
  }
  return { columns: distinct(select.columns().map(({ name }) => name)), rows: rows() };
}
