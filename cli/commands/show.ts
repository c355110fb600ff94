import type { Command } from 'commander';
import { Log, type Campaign } from '../../db/log.js';
import { leavesOf } from '../../db/settings.js';
import { campaignArgument, impliedCampaign } from '../campaign-argument.js';
import { logOption, wholeNumber, type LogOptions } from '../options.js';
import { print } from '../output.js';
import { formatRun, reportOnRun } from '../run-report.js';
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
    .option('--run <id>', 'one run: its swept values, scores and captures', wholeNumber(1))
    .addOption(logOption())
    .action((reference: string, options: LogOptions & { run?: number }) => {
      const implied = impliedCampaign(command);
      Log.read({ db: options.db }, (log) => {
        const campaign = log.campaign(implied ?? reference);
        if (options.run !== undefined) {
          const report = reportOnRun(log, campaign.id, options.run);
          return print(options, report, () => formatRun(report, campaign, detailsOf(campaign)));
        }
        const summary = log.summaryOf(campaign);
        print(options, summary, () => formatSummary(summary, detailsOf(campaign)));
      });
    });
}
