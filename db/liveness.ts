/** Tells a campaign that is running from one whose process died before it could say so. */
import type { Database } from 'better-sqlite3';
import { rmSync } from 'node:fs';
import { fileOf } from './file-identity.js';
import { ProcessLock } from './process-lock.js';

const RUN_STATUS = 'CASE WHEN ended_at IS NULL THEN status_by_lock(campaign_id) ELSE status END';

const lockPath = (file: string, campaign: number): string => `${file}-campaign-${campaign}.lock`;

/** A campaign's writer holds this for as long as it lives. Undefined if another does. */
export function lockCampaign(db: Database, campaign: number): ProcessLock | undefined {
  return ProcessLock.take(lockPath(fileOf(db), campaign));
}

/** For a campaign that is new. A lock under its id can only be from a log that had this name before. */
export function discardLock(db: Database, campaign: number): void {
  rmSync(lockPath(fileOf(db), campaign), { force: true });
}

/**
 * The log's own views must work in any program, so they judge by a heartbeat, which takes a while to be missed.
 * This connection gets views of the same names that ask the lock, and so know at once.
 */
export function judgeByLocks(db: Database): void {
  const file = fileOf(db);
  db.function('status_by_lock', (campaign: number) =>
    ProcessLock.isHeld(lockPath(file, campaign)) ? 'running' : 'interrupted',
  );
  overrideStatus(db, 'campaigns', 'CASE WHEN ended_at IS NULL THEN status_by_lock(id) ELSE status END');
  overrideStatus(db, 'runs', RUN_STATUS);
}

/** From now on, this connection's view `runs` holds only one. */
export function narrowToRun(db: Database, id: number): void {
  db.exec('DROP VIEW temp.runs');
  overrideStatus(db, 'runs', RUN_STATUS, `WHERE id = ${Number(id)}`);
}

function overrideStatus(db: Database, view: string, status: string, filter = ''): void {
  const names = db.prepare<[string], string>('SELECT name FROM pragma_table_info(?)').pluck().all(view);
  const columns = names.map((name) => (name === 'status' ? `${status} AS status` : name));
  db.exec(`CREATE TEMP VIEW ${view} AS SELECT ${columns.join(', ')} FROM main.${view} ${filter}`);
}
