/** Brings what a shard has, and a merged campaign lacks, into that campaign. All of it is for inside a transaction. */
import { InputError } from '../../core/errors.js';
import type { RunId, RunStatus } from '../records.js';
import type { Row, RowCopier } from './rows.js';

const PARTS_OF_A_RUN = ['stored_captures', 'stored_estimates', 'stored_metrics'];

interface Attempt extends RunId, Row {
  readonly id: number;
  readonly status: RunStatus;
  readonly started_at: string;
  readonly ended_at: string | null;
  readonly digest: string | null;
}

/** Adds a campaign like the shard's, with all of the experiment's points and none of its runs. */
export function addMergedCampaign(copier: RowCopier, shard: number): number {
  const { source } = copier;
  const row = source.prepare('SELECT * FROM stored_campaigns WHERE id = ?').get(shard) as Row;
  const rowsOf = (table: string): Row[] =>
    source.prepare<[number], Row>(`SELECT * FROM ${table} WHERE campaign_id = ?`).all(shard);
  const points = rowsOf('stored_points');
  const totals = { runs_total: points.length * Number(row.trials), runs_done: 0, captures: 0 };
  const merged = copier.add('stored_campaigns', { ...row, ...totals, shard: null, process: null, request: null });
  for (const point of points) copier.add('stored_points', { ...point, campaign_id: merged });
  for (const used of rowsOf('stored_calibrations')) copier.add('stored_calibrations', { ...used, campaign_id: merged });
  return merged;
}

/** Gives the number of attempts that were new. */
export function copyShard(copier: RowCopier, shard: number, merged: number): number {
  const ids = copyAttempts(copier, shard, merged);
  if (ids.size === 0) return 0;
  copyReferences(copier, shard, merged, ids);
  copyEvents(copier, shard, merged, ids);
  copyAnnotations(copier, shard, merged);
  const times = copier.source
    .prepare('SELECT started_at AS start, coalesce(ended_at, alive_at) AS end FROM stored_campaigns WHERE id = ?')
    .get(shard) as Row;
  copier.target
    .prepare(
      `UPDATE stored_campaigns SET started_at = min(started_at, :start),
         ended_at = max(coalesce(ended_at, ''), :end), alive_at = max(alive_at, :end) WHERE id = :merged`,
    )
    .run({ ...times, merged });
  return ids.size;
}

/** Gives the new id of each attempt that was copied, by its id in the shard. */
function copyAttempts(copier: RowCopier, shard: number, merged: number): Map<number, number> {
  const { source, target } = copier;
  const attempts = source.prepare<[number], Attempt>(
    `SELECT r.*, coalesce(r.ended_at, alive_at) AS last_alive_at
     FROM stored_runs r JOIN stored_campaigns c ON c.id = campaign_id WHERE campaign_id = ? ORDER BY r.id`,
  );
  const findHeld = target.prepare<number[], Attempt>(
    'SELECT * FROM stored_runs WHERE campaign_id = ? AND point = ? AND trial = ? AND latest = 1',
  );
  const abandon = target.prepare('UPDATE stored_runs SET latest = 0 WHERE id = ?');
  const parts = PARTS_OF_A_RUN.map((table) => ({
    table,
    select: source.prepare<[number], Row>(`SELECT * FROM ${table} WHERE run_id = ?`),
  }));

  const ids = new Map<number, number>();
  for (const attempt of attempts.iterate(shard)) {
    const held = findHeld.get(merged, attempt.point, attempt.trial);
    if (held?.status === 'done' && attempt.status === 'done' && held.digest !== attempt.digest) {
      throw measuredTwice(source.name, attempt, merged);
    }
    if (held && !supersedes(attempt, held)) continue;
    if (held) abandon.run(held.id);
    const cutOff = attempt.ended_at === null && { status: 'interrupted', ended_at: attempt.last_alive_at };
    const id = copier.add('stored_runs', { ...attempt, ...cutOff, campaign_id: merged, latest: 1 });
    for (const { table, select } of parts) {
      for (const row of select.iterate(attempt.id)) copier.add(table, { ...row, run_id: id });
    }
    ids.set(attempt.id, id);
  }
  return ids;
}

function supersedes(attempt: Attempt, held: Attempt): boolean {
  return held.status !== 'done' && (attempt.status === 'done' || attempt.started_at > held.started_at);
}

function measuredTwice(path: string, { point, trial }: RunId, merged: number): InputError {
  return new InputError({
    code: 'OTHER_MEASUREMENT',
    problem: `${path} has other captures for point ${point}, trial ${trial} than campaign ${merged} has already.`,
    cure: 'It is another measurement of the same experiment. Merge each into a log of its own, with --db.',
  });
}

function copyReferences(copier: RowCopier, shard: number, merged: number, ids: ReadonlyMap<unknown, number>): void {
  const select = copier.source.prepare<[number], Row>('SELECT * FROM stored_references WHERE campaign_id = ?');
  for (const reference of select.iterate(shard)) {
    const run = ids.get(reference.run_id);
    if (run !== undefined) copier.add('stored_references', { ...reference, campaign_id: merged, run_id: run });
  }
}

/** An event of a run comes with that run. */
function copyEvents(copier: RowCopier, shard: number, merged: number, ids: ReadonlyMap<unknown, number>): void {
  const keyOf = ({ logged_at, code, message }: Row): string => JSON.stringify([logged_at, code, message]);
  const sql = 'SELECT * FROM stored_events WHERE campaign_id = ?';
  const held = new Set(copier.target.prepare<[number], Row>(`${sql} AND run_id IS NULL`).all(merged).map(keyOf));
  for (const event of copier.source.prepare<[number], Row>(`${sql} ORDER BY id`).iterate(shard)) {
    const isNew = event.run_id === null ? !held.has(keyOf(event)) : ids.has(event.run_id);
    if (isNew) copier.add('stored_events', { ...event, campaign_id: merged, run_id: ids.get(event.run_id) ?? null });
  }
}

function copyAnnotations(copier: RowCopier, shard: number, merged: number): void {
  for (const [table, column] of Object.entries({ stored_tags: 'tag', stored_notes: 'text' })) {
    const sql = `SELECT * FROM ${table} WHERE campaign_id = ?`;
    const held = copier.target.prepare<[number], Row>(sql).all(merged);
    for (const row of copier.source.prepare<[number], Row>(sql).all(shard)) {
      if (!held.some((other) => other[column] === row[column])) copier.add(table, { ...row, campaign_id: merged });
    }
  }
}
