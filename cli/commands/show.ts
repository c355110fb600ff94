import type { Command } from 'commander';
import { Log, type Campaign } from '../../db/log.js';
import { leavesOf } from '../../db/settings.js';
import { campaignArgument } from '../campaign-argument.js';
import { logOption, type LogOptions } from '../options.js';
import { print } from '../output.js';
import { formatSummary, localTime } from '../summary.js';

/** What someone who did not run it must know. An import has neither a procedure nor a rig. */
function detailsOf({ startedAt, experiment: { procedure, settings, description }, rig }: Campaign): string[] {
  const devices = Object.keys(rig.devices ?? {}).join(', ');
  const changed = leavesOf(settings).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  return [
    typeof description === 'string' && description !== '' && description,
    `Started: ${localTime(startedAt)}`,
    typeof procedure === 'string' &&
      ['Procedure:', procedure, ...changed].join(' ').replace(/(?<=^.{119}).{2,}/su, '…'),
    typeof rig.carrierHz === 'number' && `Rig: ${devices}, at ${rig.carrierHz / 1e9} GHz`,
  ].filter((line) => line !== false);
}

export function define(command: Command): void {
  command
    .addArgument(campaignArgument())
    .addOption(logOption())
    .action((reference: string, options: LogOptions) => {
      Log.read(options.db, (log) => {
        const campaign = log.campaign(reference);
        const summary = log.summaryOf(campaign);
        print(options, summary, () => formatSummary(summary, detailsOf(campaign)));
      });
    });
}
