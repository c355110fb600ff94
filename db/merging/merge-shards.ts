/** Writes shards into one campaign of a log. */
import type { Database } from 'better-sqlite3';
import { codeOf } from '../../core/errors.js';
import { openForWriting, readLog, whenUnlocked } from '../connection.js';
import { campaignAlive, ifLogError } from '../errors.js';
import { lockCampaign } from '../liveness.js';
import type { ProcessLock } from '../process-lock.js';
import type { RunId, RunStatus } from '../records.js';
import { runsInShard, shardOfRun } from '../shards.js';
import { addMergedCampaign, copyShard } from './copy-shard.js';
import { RowCopier } from './rows.js';

const MAX_SHARDS_NAMED = 30;

/** A campaign, and the log that holds it. */
export interface Located {
  readonly path: string;
  readonly id: number;
}

/** The shards that a merged campaign lacks, by index. */
export interface Gaps {
  /** It has nothing of these. */
  readonly missingShards: readonly number[];
  /** It has these in part. */
  readonly unfinishedShards: readonly number[];
}

/**
 * Each shard enters in one transaction, so a merge that is cut off can simply be made again.
 *
 * @param findMerged the id of the campaign that these shards belong in, if the log has one. No other process can add it
 * meanwhile.
 */
export function mergeShards(
  path: string,
  shards: readonly Located[],
  findMerged: () => number | undefined,
): Gaps & { readonly campaign: number } {
  const target = openForWriting(path);
  const commit = <Result>({ path: from }: Located, change: (copier: RowCopier) => Result): Result =>
    whenUnlocked(() =>
      target
        .transaction(() => readLog(from, (source) => writing(path, () => change(new RowCopier(source, target)))))
        .immediate(),
    );
  let lock: ProcessLock | undefined;
  try {
    const campaign = commit(shards[0], (copier) => {
      const known = findMerged();
      const id = known ?? addMergedCampaign(copier, shards[0].id);
      lock = lockCampaign(target, id);
      if (!lock) throw campaignAlive(id, 'part of another command');
      if (known === undefined) settle(target, id);
      return id;
    });
    for (const shard of shards) {
      commit(shard, (copier) => copyShard(copier, shard.id, campaign) > 0 && settle(target, campaign));
    }
    target.pragma('wal_checkpoint(TRUNCATE)');
    return { campaign, ...survey(target, campaign).gaps };
  } catch (error) {
    throw ifLogError(error, path, 'write');
  } finally {
    target.close();
    lock?.release();
  }
}

/** So that a full disk is blamed on the log that is written. Damage can only be in the one that is read. */
function writing<Result>(path: string, change: () => Result): Result {
  try {
    return change();
  } catch (error) {
    throw codeOf(error) === 'SQLITE_CORRUPT' ? error : ifLogError(error, path, 'write');
  }
}

interface Survey {
  readonly gaps: Gaps;
  readonly shards: number;
  readonly runs: number;
  readonly captures: number;
  readonly failures: number;
}

function survey(db: Database, campaign: number): Survey {
  const sizes = db.prepare('SELECT shards, trials, runs_total FROM stored_campaigns WHERE id = ?');
  const [count, trials, total] = sizes.raw().get(campaign) as number[];
  const select = db.prepare<[number], RunId & { status: RunStatus; captures: number }>(
    'SELECT point, trial, status, captures FROM stored_runs WHERE campaign_id = ? AND latest = 1',
  );
  const shards = Array.from({ length: count }, (_, index) => ({ index, begun: 0, done: 0 }));
  const totals = { runs: 0, captures: 0, failures: 0 };
  for (const run of select.iterate(campaign)) {
    const shard = shards[shardOfRun(run, trials, count)];
    shard.begun++;
    if (run.status === 'failed') totals.failures++;
    if (run.status !== 'done') continue;
    shard.done++;
    totals.runs++;
    totals.captures += run.captures;
  }
  const lacking = shards.filter(({ index, done }) => done < runsInShard(total, { index, count }));
  const gaps = {
    missingShards: lacking.filter(({ begun }) => begun === 0).map(({ index }) => index),
    unfinishedShards: lacking.filter(({ begun }) => begun > 0).map(({ index }) => index),
  };
  return { ...totals, shards: count, gaps };
}

/** Makes the campaign's totals and status those of the runs that it now has. */
function settle(db: Database, campaign: number): void {
  const { gaps, shards, runs, captures, failures } = survey(db, campaign);
  const error = [
    ...describe(gaps.missingShards, shards, 'missing'),
    ...describe(gaps.unfinishedShards, shards, 'unfinished'),
  ].join(' ');
  const status = error === '' ? 'done' : failures > 0 ? 'failed' : 'interrupted';
  db.prepare(
    `UPDATE stored_campaigns SET status = ?, error = nullif(?, ''), runs_done = ?, captures = ?,
       ended_at = coalesce(ended_at, alive_at) WHERE id = ?`,
  ).run(status, error, runs, captures, campaign);
}

function describe(indices: readonly number[], count: number, state: string): string[] {
  if (indices.length === 0) return [];
  const names = indices.slice(0, MAX_SHARDS_NAMED).map((index) => `${index}/${count}`);
  if (indices.length > names.length) names.push(`${indices.length - names.length} more`);
  const list = new Intl.ListFormat('en-GB').format(names);
  return [indices.length === 1 ? `Shard ${list} is ${state}.` : `Shards ${list} are ${state}.`];
}
