import Sqlite, { type Database } from 'better-sqlite3';
import { existsSync, rmSync } from 'node:fs';
import { codeOf } from '../core/errors.js';
import { watchFile } from './file-identity.js';

/** Long enough to outlast another process's check of the lock. */
const LOCK_TIMEOUT_MS = 500;

export const isBusy = (error: unknown): boolean => codeOf(error)?.startsWith('SQLITE_BUSY') ?? false;

/**
 * A lock that the operating system drops when its process dies, however it dies. Node has no file locks, and SQLite
 * has them on every platform, so the lock is an empty database in an exclusive transaction.
 */
export class ProcessLock {
  /** Undefined if another holds it. */
  static take(path: string): ProcessLock | undefined {
    const db = new Sqlite(path, { timeout: LOCK_TIMEOUT_MS });
    try {
      db.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    } catch (error) {
      db.close();
      if (isBusy(error)) return undefined;
      throw error;
    }
    if (existsSync(path)) return new ProcessLock(db);
    // Its last holder removed the file while we waited for it.
    db.close();
    return ProcessLock.take(path);
  }

  static isHeld(path: string): boolean {
    let db: Database | undefined;
    try {
      db = new Sqlite(path, { readonly: true, timeout: 0 });
      db.pragma('schema_version');
      return false;
    } catch (error) {
      return isBusy(error);
    } finally {
      db?.close();
    }
  }

  private readonly isInPlace: () => boolean;

  private constructor(private readonly db: Database) {
    this.isInPlace = watchFile(db.name);
  }

  release(): void {
    // Windows removes no open file. Elsewhere it must go first, or the next holder's file could be the one removed.
    if (process.platform === 'win32') this.db.close();
    try {
      if (this.isInPlace()) rmSync(this.db.name, { force: true });
    } catch {
      // Another process has it open, or another user made it. An unlocked file does no harm.
    }
    this.db.close();
  }
}
