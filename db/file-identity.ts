import type { Database } from 'better-sqlite3';
import { statSync } from 'node:fs';
import { codeOf } from '../core/errors.js';

/** The file that a connection has open, with links followed. Its side files start with this name. */
export function fileOf(db: Database): string {
  return (db.pragma('database_list') as { file: string }[])[0].file;
}

/** The write-ahead log and its index. */
export const sideFilesOf = (file: string): string[] => [`${file}-wal`, `${file}-shm`];

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EACCES'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** An open file outlives its name. This gives a test of whether a path still leads to the file that it does now. */
export function watchFile(path: string): () => boolean {
  const identity = identityOf(path);
  return () => identity !== undefined && identityOf(path) === identity;
}
