import type { Command } from 'commander';
import { resumeCampaign } from '../../controller/campaigns/resume.js';
import { Log } from '../../db/log.js';
import { campaignArgument } from '../campaign-argument.js';
import { progressOption } from '../progress.js';
import { executeAndReport, waitOption, workersOption, type ExecuteOptions } from '../executing.js';
import { logOption } from '../options.js';

export function define(command: Command): void {
  command
    .addArgument(campaignArgument())
    .option('--rig <file>', 'the same rig with other links, where the devices have moved')
    .addOption(workersOption())
    .addOption(waitOption())
    .addOption(logOption())
    .addOption(progressOption())
    .action((campaign: string, options: ExecuteOptions & { readonly rig?: string }) => {
      const { plugins } = Log.read({ db: options.db }, (log) => log.campaign(campaign)).software;
      return executeAndReport(options, Array.isArray(plugins) && plugins.length > 0, (common) =>
        resumeCampaign(campaign, { ...common, rig: options.rig }),
      );
    });
}
