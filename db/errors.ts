import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BeamrigError, codeOf, InputError, messageOf } from '../core/errors.js';
import { listNames } from '../core/names.js';

function logsIn(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) => (/\.(db|sqlite3?)$/i.test(name) ? [join(folder, name)] : []));
  } catch {
    return [];
  }
}

export function logMissing(path: string): InputError {
  const nearby = logsIn(dirname(path));
  return new InputError({
    code: 'LOG_MISSING',
    problem: `There is no log at ${path}.`,
    cure:
      nearby.length > 0
        ? `Name one with --db. Its folder has ${listNames(nearby)}.`
        : 'Make one with "beamrig run EXPERIMENT", or name another with --db.',
  });
}

export function notALog(path: string): InputError {
  return new InputError({
    code: 'NOT_A_LOG',
    problem: `${path} is not a beamrig log, and was left as it is.`,
    cure: 'Name another file with --db.',
  });
}

export function campaignAlive(campaign: number, process: string): InputError {
  return new InputError({
    code: 'CAMPAIGN_ALIVE',
    problem: `Campaign ${campaign} is still running, as ${process}.`,
    cure: 'Let it finish, or stop it first.',
  });
}

/** How a file system that lacks shared memory or locks shows, even after it has agreed to write-ahead logging. */
export function lacksSharing(error: unknown): boolean {
  return /^SQLITE_(PROTOCOL|IOERR_(SHMMAP|SHMLOCK|LOCK|RDLOCK))$/.test(codeOf(error) ?? '');
}

/** How it shows that SQLite could not make a log's side files. */
export function lacksSideFiles(error: unknown): boolean {
  return error instanceof BeamrigError && ['SQLITE_CANTOPEN', 'SQLITE_READONLY'].includes(kindOf(error.cause));
}

export function logChanged(path: string): BeamrigError {
  return new BeamrigError({
    code: 'LOG_CHANGED',
    problem: `The log ${path} changed while it was being read, and you may not lock it, so the answer may be wrong.`,
    cure: 'Read it again.',
  });
}

export function needsLocalDisk(path: string, cause?: unknown): InputError {
  return new InputError({
    code: 'LOG_NEEDS_LOCAL_DISK',
    problem: `The file system that holds ${path} cannot do SQLite's write-ahead logging.`,
    cure: 'Keep the log on a local disk, and name it with --db.',
    cause,
  });
}

/** SQLite is compiled for one release of Node, by an install script that npm may have been told to skip. */
function sqliteNotBuilt(cause: unknown): BeamrigError {
  return new BeamrigError({
    code: 'SQLITE_NOT_BUILT',
    problem: `The package better-sqlite3 is not built for this Node, ${process.version}.`,
    cure: 'Run "npm rebuild better-sqlite3" where beamrig is installed (with --global after a global install), and let npm run its install script.',
    cause,
  });
}

/** By the start of SQLite's code. */
const CURES: Readonly<Record<string, string>> = {
  SQLITE_FULL: 'Free some space on its disk, or move the log to another. "beamrig resume" then finishes the campaign.',
  SQLITE_IOERR: 'Check its disk, its free space and your quota. "beamrig resume" then finishes the campaign.',
  SQLITE_NOMEM: 'Allow more memory, or make the captures shorter: in an import, with --set captureSamples=N.',
  SQLITE_BUSY: 'Another program holds a lock on it. Close that program, or have it commit its changes.',
  SQLITE_CORRUPT:
    'It is damaged: see "beamrig verify". Restore a copy, or rescue what remains with the sqlite3 shell’s ".recover".',
  SQLITE_CANTOPEN:
    'Check that you may read the file and write to its folder, or copy it to a folder of your own, with any side files.',
  SQLITE_READONLY:
    'Check that you may write to the file and its folder, or copy it to a folder of your own, with any side files.',
};

/** The start of SQLite's code. Stored JSON that does not parse is damage that SQLite cannot see. */
function kindOf(error: unknown): string {
  return error instanceof SyntaxError ? 'SQLITE_CORRUPT' : (codeOf(error)?.split('_', 2).join('_') ?? '');
}

/** Whether an error says that the log is out of reach, and so nothing of what it holds. */
export function isOutOfReach(error: unknown): boolean {
  return ['SQLITE_BUSY', 'SQLITE_CANTOPEN', 'SQLITE_READONLY'].includes(kindOf(error));
}

/** As `logError`, for work that can fail in other ways too. Those errors pass as they are. */
export function ifLogError(error: unknown, path: string, action: 'read' | 'write'): unknown {
  return kindOf(error).startsWith('SQLITE_') ? logError(error, path, action) : error;
}

/** Turns one of SQLite's errors into ours. */
export function logError(error: unknown, path: string, action: 'read' | 'write'): BeamrigError {
  if (error instanceof BeamrigError) return error;
  // Only SQLite's own lack of memory has a code.
  const kind = /^out of memory$|allocation failed$/i.test(messageOf(error)) ? 'SQLITE_NOMEM' : kindOf(error);
  if (kind === 'SQLITE_NOTADB') return notALog(path);
  if (codeOf(error) === 'ERR_DLOPEN_FAILED' || /bindings file/.test(messageOf(error))) return sqliteNotBuilt(error);
  return new BeamrigError({
    code: action === 'read' ? 'LOG_READ_FAILED' : 'LOG_WRITE_FAILED',
    problem: `Could not ${action} the log ${path}: ${messageOf(error)}.`,
    cure: CURES[kind] ?? 'What was saved before is still in it.',
    cause: error,
  });
}
