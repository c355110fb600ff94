/** What resuming a campaign reads from its log. */
import type { JsonObject } from '../core/json.js';
import { readLog } from './connection.js';
import { campaignAlive } from './errors.js';
import type { RunId } from './records.js';

/** The files that a campaign was planned from, if it was planned. Refuses one that is still running. */
export function readRecipe(path: string, campaign: number): JsonObject | undefined {
  const [status, process, recipe] = readLog(path, (db) => {
    const select = db.prepare(
      `SELECT c.status, c.process, (SELECT json FROM stored_documents WHERE id = recipe_id)
       FROM campaigns c JOIN stored_campaigns USING (id) WHERE id = ?`,
    );
    return select.raw().get(campaign) as [string, string, string | null];
  });
  if (status === 'running') throw campaignAlive(campaign, process);
  return recipe === null ? undefined : (JSON.parse(recipe) as JsonObject);
}

/** Says of any run whether it is done. It keeps a byte a run, so millions cost little. */
export function readDoneRuns(path: string, campaign: number): (run: RunId) => boolean {
  return readLog(path, (db) => {
    const sizes = db.prepare(
      'SELECT trials, (SELECT count(*) FROM stored_points WHERE campaign_id = id) FROM stored_campaigns WHERE id = ?',
    );
    const [trials, points] = sizes.raw().get(campaign) as number[];
    const indexOf = ({ point, trial }: RunId): number => point * trials + trial;
    const select = db.prepare<[number], RunId>(
      `SELECT point, trial FROM stored_runs WHERE campaign_id = ? AND latest = 1 AND status = 'done'`,
    );
    const done = new Uint8Array(points * trials);
    for (const run of select.iterate(campaign)) done[indexOf(run)] = 1;
    return (run) => done[indexOf(run)] === 1;
  });
}

/** False too if the log cannot be read. */
export function isAskedToStop(path: string, campaign: number): boolean {
  const sql = 'SELECT request FROM stored_campaigns WHERE id = ?';
  try {
    return readLog(path, (db) => db.prepare(sql).pluck().get(campaign)) === 'stop';
  } catch {
    return false;
  }
}

/** Whether the campaign's last word on safety is that a device could not be made safe. */
export function wasLeftUnsafe(path: string, campaign: number): boolean {
  const sql = `SELECT code FROM events WHERE campaign_id = ? AND code IN ('SAFE', 'NOT_SAFE') ORDER BY id DESC LIMIT 1`;
  return readLog(path, (db) => db.prepare(sql).pluck().get(campaign)) === 'NOT_SAFE';
}
