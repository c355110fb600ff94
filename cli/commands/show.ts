import type { Command } from 'commander';
import { Log } from '../../db/log.js';
import { campaignArgument } from '../campaign-argument.js';
import { logOption, type LogOptions } from '../options.js';
import { print } from '../output.js';
import { formatSummary } from '../summary.js';

export function define(command: Command): void {
  command
    .addArgument(campaignArgument())
    .addOption(logOption())
    .action((campaign: string, options: LogOptions) => {
      const summary = Log.read(options.db, (log) => log.summary(campaign));
      print(options, summary, () => formatSummary(summary));
    });
}
