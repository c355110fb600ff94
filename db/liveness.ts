/** Tells a campaign that is running from one whose process died before it could say so. */
import type { Database } from 'better-sqlite3';
import { realpathSync } from 'node:fs';
import { ProcessLock } from './process-lock.js';

const RUN_STATUS = 'CASE WHEN ended_at IS NULL THEN status_by_lock(campaign_id) ELSE status END';

const lockPath = (db: Database, campaign: number): string => `${realpathSync(db.name)}-campaign-${campaign}.lock`;

/** A campaign's writer holds this for as long as it lives. Undefined if another does. */
export function lockCampaign(db: Database, campaign: number): ProcessLock | undefined {
  return ProcessLock.take(lockPath(db, campaign));
}

/**
 * The log's own views must work in any program, so they judge by a heartbeat, which takes a while to be missed.
 * This connection gets views of the same names that ask the lock, and so know at once.
 */
export function judgeByLocks(db: Database): void {
  db.function('status_by_lock', (campaign: number) =>
    ProcessLock.isHeld(lockPath(db, campaign)) ? 'running' : 'interrupted',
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
