/** SQLite goes on writing to a log that has been deleted or moved, and all of that is lost when it closes. */
import type { Database } from 'better-sqlite3';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { BeamrigError, messageOf } from '../core/errors.js';
import { fileOf, sideFilesOf, watchFile } from './file-identity.js';

/** The files of a log that is open for writing. */
export class LogFiles {
  private readonly isLogInPlace: () => boolean;
  private readonly sideFiles: readonly { readonly path: string; readonly isInPlace: () => boolean }[];

  constructor(private readonly db: Database) {
    this.isLogInPlace = watchFile(db.name);
    this.sideFiles = sideFilesOf(fileOf(db)).map((path) => ({ path, isInPlace: watchFile(path) }));
  }

  get areInPlace(): boolean {
    return this.isLogInPlace() && this.sideFiles.every(({ isInPlace }) => isInPlace());
  }

  /** Copies all that the connection still holds into a new log, as near to the old one as can be, and gives its path. */
  rescue(): string {
    const { db } = this;
    db.pragma('wal_checkpoint(TRUNCATE)'); // a log that was moved has left its newest commits behind in a side file
    const { dir, name } = parse(db.name);
    const time = new Date().toISOString().replace(/[-:]|\..*/g, '');
    let cause: unknown;
    for (const folder of [nearestFolder(dir), tmpdir()]) {
      try {
        return copyLog(db, join(folder, `${name}-rescued-${time}`));
      } catch (error) {
        cause ??= error;
      }
    }
    throw new BeamrigError({
      code: 'LOG_LOST',
      problem: `The log ${db.name} was deleted or moved during the campaign, and no copy could be saved: ${messageOf(cause)}.`,
      cure: 'If it was moved, "beamrig resume" with --db and its new name finishes the campaign.',
      cause,
    });
  }

  /** SQLite leaves the side files of a log that has gone. Those that a new log has made under the same names stay. */
  removeOrphans(): void {
    if (this.isLogInPlace()) return;
    for (const { path, isInPlace } of this.sideFiles) if (isInPlace()) rmSync(path, { force: true });
  }
}

function nearestFolder(folder: string): string {
  return existsSync(folder) || folder === dirname(folder) ? folder : nearestFolder(dirname(folder));
}

/** Each campaign that was writing the log makes a copy of its own, so the name may be taken. */
function copyLog(db: Database, stem: string, attempt = 1): string {
  const path = attempt === 1 ? `${stem}.db` : `${stem}-${attempt}.db`;
  try {
    writeFileSync(path, '', { flag: 'wx' });
  } catch (error) {
    if (existsSync(path)) return copyLog(db, stem, attempt + 1);
    throw error;
  }
  try {
    db.prepare('VACUUM INTO ?').run(path);
    return path;
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  }
}
