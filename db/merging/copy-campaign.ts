/** Brings a whole campaign from another log, under new ids. */
import type { Database } from 'better-sqlite3';
import { partsOfCampaigns } from '../campaign-parts.js';
import { openForWriting, readLog, whenUnlocked } from '../connection.js';
import { ifLogError } from '../errors.js';
import type { Located } from './merge-shards.js';
import { RowCopier, type Row } from './rows.js';

/** Which campaign it is, and how much of it there is. A copy that has got further is another. */
const MARKS = `SELECT id, name, started_at, shard, runs_done, (
    SELECT count(*) FROM stored_runs r JOIN stored_estimates ON r.id = run_id WHERE campaign_id = c.id AND latest = 1
  ) AS estimates FROM stored_campaigns c`;

/** In one transaction. If the log has it already, that one's id is given, and nothing is added. */
export function copyCampaignInto(path: string, from: Located): { campaign: number; isNew: boolean } {
  const target = openForWriting(path);
  const copy = (source: Database): { campaign: number; isNew: boolean } => {
    const held = target
      .prepare<Row, number>(
        `${MARKS} WHERE name = :name AND started_at = :started_at AND shard IS :shard AND runs_done = :runs_done
           AND estimates >= :estimates`,
      )
      .pluck()
      .get(source.prepare(`${MARKS} WHERE id = ?`).get(from.id) as Row);
    return { campaign: held ?? copyRows(new RowCopier(source, target), from.id), isNew: held === undefined };
  };
  try {
    const outcome = whenUnlocked(() => target.transaction(() => readLog(from.path, copy)).immediate());
    target.pragma('wal_checkpoint(TRUNCATE)');
    return outcome;
  } catch (error) {
    throw ifLogError(error, path, 'write');
  } finally {
    target.close();
  }
}

function copyRows(copier: RowCopier, id: number): number {
  const { source, target } = copier;
  const original = source.prepare('SELECT * FROM stored_campaigns WHERE id = ?').get(id) as Row;
  /** No process writes the copy, so what was running there is interrupted here. */
  const ended = (row: Row): Row =>
    row.ended_at === null ? { ...row, status: 'interrupted', ended_at: original.alive_at } : row;
  const campaign = copier.add('stored_campaigns', { ...ended(original), request: null });

  const runs = new Map<unknown, number>();
  const ownRuns = source.prepare<[number], Row>('SELECT * FROM stored_runs WHERE campaign_id = ? ORDER BY id');
  for (const run of ownRuns.iterate(id))
    runs.set(run.id, copier.add('stored_runs', { ...ended(run), campaign_id: campaign }));

  for (const [table, condition] of partsOfCampaigns(target)) {
    if (table === 'stored_runs') continue;
    for (const row of source.prepare<[number], Row>(`SELECT * FROM ${table} WHERE ${condition}`).iterate(id)) {
      copier.add(table, { ...row, campaign_id: campaign, run_id: runs.get(row.run_id) ?? null });
    }
  }
  return campaign;
}
