import Sqlite, { type Database } from 'better-sqlite3';
import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../core/errors.js';
import {
  ifLogError,
  lacksSharing,
  lacksSideFiles,
  logChanged,
  logError,
  logMissing,
  needsLocalDisk,
  notALog,
} from './errors.js';
import { fileOf, sideFilesOf } from './file-identity.js';
import { judgeByLocks } from './liveness.js';
import { isBusy } from './process-lock.js';
import { APPLICATION_ID, MIGRATIONS } from './schema.js';

export const DEFAULT_LOG = 'beamrig.db';
export const PAGE_BYTES = 16384;
/** The system caches the file anyway, and a larger cache would only make a campaign's memory grow with its log. */
const CACHE_KIBIBYTES = 2048;
/** A campaign's commit fits in this and writes each page once. A merge's may not, and goes to disk as it grows. */
const SPILL_KIBIBYTES = 16384;
/** A writer waits for a lock in short intervals, because it cannot be interrupted during one. */
const LOCK_WAIT_MS = 500;
const LONG_WAIT_MS = 2000;

// better-sqlite3 reads this when it opens its first database. Only a URI can ask for `immutable`.
process.env.SQLITE_USE_URI ??= '1';

/** The connections that read without locks, each with its file's time of change when it was opened. */
const unlocked = new WeakMap<Database, { readonly path: string; readonly changedMs: number }>();

export type OnLocked = (isFirstCall: boolean) => void;

export interface OpenOptions {
  /** Called when another program's lock makes us wait. */
  readonly onLocked?: OnLocked;
  readonly migrations?: readonly string[];
}

/** The version of the log's format, or 0 for a file with nothing in it. Refuses any other file. */
function formatVersion(db: Database, path: string, newest: number): number {
  const [application, version, tables] = db
    .prepare('SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version')
    .raw()
    .get() as number[];
  if (application === 0 && version === 0 && tables === 0) return 0;
  if (application !== APPLICATION_ID) throw notALog(path);
  if (version <= newest) return version;
  throw new InputError({
    code: 'LOG_TOO_NEW',
    problem: `${path} is from a newer beamrig: its format is ${version}, and this release knows ${newest}.`,
    cure: 'Upgrade beamrig, or name another log with --db.',
  });
}

/**
 * Repeats an action for as long as another program holds the log's lock.
 *
 * @param onLocked called after each try, once the wait is long enough to be worth telling of. It may throw to give up.
 */
export function whenUnlocked<Result>(action: () => Result, onLocked?: OnLocked): Result {
  const noticeAtMs = performance.now() + LONG_WAIT_MS;
  for (let told = false; ;) {
    try {
      return action();
    } catch (error) {
      if (!isBusy(error)) throw error;
      if (performance.now() < noticeAtMs) continue;
      onLocked?.(!told);
      told = true;
    }
  }
}

function useWriteAheadLog(db: Database, path: string): void {
  if (db.pragma('journal_mode = WAL', { simple: true }) !== 'wal') throw needsLocalDisk(path);
}

/** A deleted log's writer may still be using its side files. Sharing them would damage both logs. */
function discardOrphans(db: Database): void {
  const file = fileOf(db);
  const orphans = sideFilesOf(file).filter(existsSync);
  if (orphans.length === 0) return;
  db.exec('BEGIN EXCLUSIVE'); // while the file is locked and empty, they cannot be its own
  if (statSync(file).size === 0) for (const orphan of orphans) rmSync(orphan, { force: true });
  db.exec('ROLLBACK');
}

function migrate(db: Database, path: string, migrations: readonly string[]): void {
  const version = formatVersion(db, path, migrations.length); // again, since another process may have come first
  if (version === migrations.length) return;
  for (const migration of migrations.slice(version)) db.exec(migration);
  db.pragma(`application_id = ${APPLICATION_ID}`);
  db.pragma(`user_version = ${migrations.length}`);
}

function connect(
  path: string,
  action: 'read' | 'write',
  prepare: (db: Database) => void,
  name = resolve(path),
): Database {
  let db: Database | undefined;
  try {
    if (existsSync(path) && !statSync(path).isFile()) throw notALog(path);
    db = new Sqlite(name, action === 'read' ? { readonly: true } : { timeout: LOCK_WAIT_MS });
    prepare(db);
    return db;
  } catch (error) {
    if (db) disconnect(db);
    throw lacksSharing(error) ? needsLocalDisk(path, error) : logError(error, path, action);
  }
}

export function requireLogFolder(path: string): void {
  const folder = dirname(resolve(path));
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    const problem = `There is no folder ${folder} to hold the log.`;
    throw new InputError({ code: 'LOG_FOLDER_MISSING', problem, cure: 'Create it, or name another log with --db.' });
  }
}

/** Creates the log, or brings its format up to date. */
export function openForWriting(path: string, { onLocked, migrations = MIGRATIONS }: OpenOptions = {}): Database {
  requireLogFolder(path);
  return connect(path, 'write', (db) =>
    whenUnlocked(() => {
      if (formatVersion(db, path, migrations.length) === 0) {
        db.pragma(`page_size = ${PAGE_BYTES}`);
        discardOrphans(db);
      }
      useWriteAheadLog(db, path);
      db.pragma('synchronous = FULL');
      db.pragma(`cache_size = -${CACHE_KIBIBYTES}`);
      db.pragma(`cache_spill = -${SPILL_KIBIBYTES}`);
      db.transaction(migrate).immediate(db, path, migrations);
    }, onLocked),
  );
}

/** Changes nothing, unless the log's format is an older one. */
export function openForReading(path: string, { migrations = MIGRATIONS }: OpenOptions = {}): Database {
  if (!existsSync(path)) throw logMissing(path);
  const prepare = (db: Database): void => {
    const version = formatVersion(db, path, migrations.length);
    if (version === 0) throw logMissing(path);
    if (version < migrations.length) openForWriting(path, { migrations }).close();
    db.pragma(`cache_size = -${CACHE_KIBIBYTES}`);
    judgeByLocks(db);
  };
  try {
    return connect(path, 'read', prepare);
  } catch (error) {
    if (!lacksSideFiles(error) || !isWholeInOneFile(path)) throw error;
  }
  // On a read-only disk SQLite cannot make the side files that hold its locks, so it must do without them.
  const changedMs = statSync(path).mtimeMs;
  const db = connect(path, 'read', prepare, `${pathToFileURL(path).href}?immutable=1`);
  unlocked.set(db, { path, changedMs });
  return db;
}

function isWholeInOneFile(path: string): boolean {
  return !statSync(`${realpathSync(path)}-wal`, { throwIfNoEntry: false })?.size;
}

/** Opens a log for one reading, in which it holds still, and closes it again. */
export function readLog<Result>(path: string, reading: (db: Database) => Result): Result {
  const db = openForReading(path);
  try {
    return db.transaction(reading)(db);
  } catch (error) {
    throw ifLogError(error, path, 'read');
  } finally {
    disconnect(db);
  }
}

/**
 * Closes a connection. SQLite removes its two side files when the last one closes, unless that one is read-only.
 * So where they hold nothing, a connection that may write comes and goes after it.
 */
export function disconnect(db: Database): void {
  db.close();
  const opened = unlocked.get(db);
  if (opened && statSync(opened.path, { throwIfNoEntry: false })?.mtimeMs !== opened.changedMs)
    throw logChanged(opened.path);
  if (!db.readonly || statSync(`${db.name}-wal`, { throwIfNoEntry: false })?.size !== 0) return;
  let sweeper: Database | undefined;
  try {
    sweeper = new Sqlite(db.name, { fileMustExist: true, timeout: 0 });
    sweeper.pragma('user_version');
  } catch {
    // The log is in use, or not ours to write. The side files do no harm.
  } finally {
    sweeper?.close();
  }
}
