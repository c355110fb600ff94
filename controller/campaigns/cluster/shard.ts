import { InputError } from '../../../core/errors.js';
import type { RunId, Shard } from '../../../db/records.js';
import type { CampaignFacts } from '../../../db/results.js';
import { runsInShard, shardOfRun } from '../../../db/shards.js';
import type { Plan } from '../planning/plan.js';

export const MAX_SHARDS = 100_000;

const WHOLE: Shard = { index: 0, count: 1 };

export function checkShard({ index, count }: Shard = WHOLE): void {
  if ([index, count].every(Number.isInteger) && index >= 0 && index < count && count <= MAX_SHARDS) return;
  throw new InputError({
    code: 'BAD_SHARD',
    problem: `There is no shard ${index}/${count}.`,
    cure: `Shards count from 0, so those of three are 0/3, 1/3 and 2/3. There may be up to ${MAX_SHARDS}.`,
  });
}

export function shardOf({ shard, shards }: CampaignFacts): Shard {
  return shard === null || shards === null ? WHOLE : { index: shard, count: shards };
}

/** How many runs a plan has, or one shard of it. */
export function countRuns({ points, experiment }: Plan, shard = WHOLE): number {
  return runsInShard(points.length * experiment.trials, shard);
}

/** Says of any run whether another shard measures it. */
export function outsideShard({ experiment }: Plan, { index, count } = WHOLE): (run: RunId) => boolean {
  return (run) => shardOfRun(run, experiment.trials, count) !== index;
}
