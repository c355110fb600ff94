/** Checks a log against what was recorded of it as it was written. It changes nothing. */
import type { Database } from 'better-sqlite3';
import { createHash } from 'node:crypto';
import { codeOf, messageOf } from '../core/errors.js';
import { sha256Hex } from '../core/hash.js';
import { byteLengthOf, type SampleType } from '../core/samples.js';
import { captureChecksum, type CaptureDescription } from './checksum.js';
import { readLog } from './connection.js';
import { isOutOfReach } from './errors.js';
import { logPath, type LogOptions } from './log.js';

const MAX_DAMAGE_LISTED = 100;

export interface Verification {
  readonly ok: boolean;
  /** How many were checked, those of abandoned attempts included. */
  readonly captures: number;
  /** How many faults were found. */
  readonly damaged: number;
  /** A sentence on each of the first hundred. */
  readonly damage: readonly string[];
}

type Report = (damage: string) => void;

interface StoredRun {
  readonly id: number;
  readonly campaign: number;
  readonly point: number;
  readonly trial: number;
  readonly captures: number | null;
  readonly digest: string | null;
  readonly keep: string | null;
}

type CaptureRow = [
  id: number,
  stateId: number,
  state: Buffer | null,
  checksum: number,
  data: Buffer,
  ...CaptureDescription,
];

export function verifyLog(options?: LogOptions): Verification;
/** @deprecated Use `verifyLog({ db })`. */
export function verifyLog(path: string): Verification;
export function verifyLog(where?: LogOptions | string): Verification {
  const damage: string[] = [];
  let damaged = 0;
  let captures = 0;
  const report: Report = (sentence) => void (++damaged <= MAX_DAMAGE_LISTED && damage.push(sentence));
  try {
    readLog(logPath(where), (db) => {
      readable('The file', report, () => checkFile(db, report));
      readable('The campaigns', report, () => checkCampaigns(db, report));
      const badDocuments = checkDocuments(db, report);
      const checkRun = runChecker(db, badDocuments, report);
      for (const run of db.prepare<[], StoredRun>(RUNS).iterate()) {
        readable(`The captures of ${placeOf(run)}`, report, () => (captures += checkRun(run)));
      }
    });
  } catch (error) {
    if (codeOf(error) !== 'LOG_READ_FAILED' || isOutOfReach((error as Error).cause)) throw error;
    report(messageOf(error));
  }
  return { ok: damaged === 0, captures, damaged, damage };
}

const RUNS = `
  SELECT r.id, campaign_id AS campaign, point, trial, r.captures, digest,
    (SELECT CASE WHEN json_valid(json) THEN json_extract(json, '$.keep') END
     FROM stored_documents WHERE id = experiment_id) AS keep
  FROM stored_runs r LEFT JOIN stored_campaigns c ON c.id = campaign_id`;

const placeOf = ({ campaign, point, trial }: StoredRun): string =>
  `campaign ${campaign}, point ${point}, trial ${trial}`;

/** A page that cannot be read hides only what is on it, so the check goes on. */
function readable(subject: string, report: Report, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    if (!codeOf(error)?.startsWith('SQLITE_')) throw error;
    report(`${subject} cannot be read: ${messageOf(error)}.`);
  }
}

function checkFile(db: Database, report: Report): void {
  for (const line of db.prepare<[], string>('PRAGMA main.integrity_check').pluck().all()) {
    if (line !== 'ok') report(`The file's structure: ${line.replace(/\s+/g, ' ')}.`);
  }
  const orphans = db.prepare<[], { table: string; rowid: number | null; parent: string }>(
    'PRAGMA main.foreign_key_check',
  );
  for (const { table, rowid, parent } of orphans.iterate()) {
    report(`${rowid === null ? 'A row' : `Row ${rowid}`} of ${table} refers to a row that ${parent} lacks.`);
  }
}

/** What has no checksum can still be checked against its form, and against the totals that each commit kept. */
function checkCampaigns(db: Database, report: Report): void {
  const miscounted = db.prepare<[], { id: number; expected: number; found: number }>(
    `SELECT id, runs_done AS expected,
       (SELECT count(*) FROM stored_runs WHERE campaign_id = c.id AND latest = 1 AND status = 'done') AS found
     FROM stored_campaigns c WHERE found != expected`,
  );
  for (const { id, expected, found } of miscounted.iterate()) {
    report(`Campaign ${id} has ${found} finished runs, and saved ${expected}.`);
  }
  const unreadable = db.prepare<[], { campaign: number; point: number }>(
    'SELECT campaign_id AS campaign, point FROM stored_points WHERE NOT json_valid(params)',
  );
  for (const { campaign, point } of unreadable.iterate()) {
    report(`The swept values of campaign ${campaign}, point ${point}, are not JSON.`);
  }
}

/** Gives the ids of the damaged ones. */
function checkDocuments(db: Database, report: Report): Set<number> {
  const bad = new Set<number>();
  const select = db.prepare<[], [number, string, Buffer | null]>(
    'SELECT id, lower(hex(sha256)), CAST(json AS BLOB) FROM stored_documents',
  );
  for (const [id, sha256, json] of select.raw().iterate()) {
    if (json && sha256Hex(json) === sha256) continue;
    bad.add(id);
    report(`Document ${id}, a device state or a campaign's settings, does not match its SHA-256.`);
  }
  return bad;
}

/** The checker gives the number of captures that it read. */
function runChecker(db: Database, badDocuments: ReadonlySet<number>, report: Report): (run: StoredRun) => number {
  const select = db.prepare<[number], CaptureRow>(
    `SELECT c.id, state_id, d.sha256, checksum, data, seq, device, tag, time, dtype, shape, scale, unit, c.sha256
     FROM stored_captures c LEFT JOIN stored_documents d ON d.id = state_id WHERE run_id = ? ORDER BY seq`,
  );
  return (run) => {
    const digest = createHash('sha256');
    let count = 0;
    for (const row of select.raw().iterate(run.id)) {
      const fault = captureFault(row, badDocuments);
      if (fault) report(`Capture ${row[0]} (${placeOf(run)}): ${fault}.`);
      digest.update(String(row.at(-1)));
      count++;
    }
    // A run that was cut off has no totals, and under `keep: metrics` there are only totals.
    if (run.digest === null || (run.keep === 'metrics' && count === 0)) return count;
    if (count !== run.captures) report(`Run ${run.id} (${placeOf(run)}) has ${count} of its ${run.captures} captures.`);
    else if (digest.digest('hex') !== run.digest) report(`Run ${run.id} (${placeOf(run)}) does not match its digest.`);
    return count;
  };
}

function captureFault(row: CaptureRow, badDocuments: ReadonlySet<number>): string | undefined {
  const [, stateId, stateSha256, checksum, data, ...description] = row;
  const [, , , , dtype, shape, , , sha256] = description;
  if (!Buffer.isBuffer(stateSha256) || badDocuments.has(stateId)) return 'its state is damaged';
  if (captureChecksum(description, stateSha256) !== checksum) {
    return 'its shape, scale, time, tag or state does not match its checksum';
  }
  if (!Buffer.isBuffer(data) || sha256Hex(data) !== sha256) return 'its samples do not match their SHA-256';
  const bytes = byteLengthOf(dtype as SampleType, JSON.parse(shape) as number[]);
  return data.length === bytes ? undefined : `it has ${data.length} bytes, and its shape ${shape} needs ${bytes}`;
}
