/** How a campaign's runs are dealt to its shards: in turn, so that cheap and costly points spread evenly. */
import type { RunId, Shard } from './records.js';

/** The index of the shard, among `count`, that measures a run. */
export function shardOfRun({ point, trial }: RunId, trials: number, count: number): number {
  return (point * trials + trial) % count;
}

/** How many of a campaign's runs fall to a shard. */
export function runsInShard(runs: number, { index, count }: Shard): number {
  return Math.floor((runs + count - 1 - index) / count);
}
