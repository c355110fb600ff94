import type { Command } from 'commander';
import { mergeLogs, type Merged } from '../../controller/campaigns/cluster/merge.js';
import { logOption, type LogOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { formatSummary } from '../summary.js';

export function define(command: Command): void {
  command
    .argument('<logs...>', 'logs that "beamrig run --shard" wrote; they are only read')
    .addOption(logOption())
    .action((logs: string[], options: LogOptions) => {
      const merged = mergeLogs(logs, { db: options.db, onWarning: printWarning });
      print(options, merged, () => `${formatSummary(merged)}\n\n${closing(merged, options.db)}`);
      if (merged.status !== 'done') process.exitCode = 1;
    });
}

function closing({ campaign, status }: Merged, db: string): string {
  if (status === 'done') return `Saved in ${db}.`;
  return `Saved in ${db}. Merge the other shards once they are done, or measure the rest with "beamrig resume ${campaign}".`;
}
