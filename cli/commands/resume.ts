import type { Command } from 'commander';
import { resumeCampaign } from '../../controller/resume.js';
import { campaignArgument } from '../campaign-argument.js';
import { conductAloud, progressOption, workersOption, type ConductingOptions } from '../conducting.js';
import { logOption } from '../options.js';

export function define(command: Command): void {
  command
    .addArgument(campaignArgument())
    .option('--rig <file>', 'the same rig with other links, where the devices have moved')
    .addOption(workersOption())
    .addOption(logOption())
    .addOption(progressOption())
    .action((campaign: string, options: ConductingOptions & { readonly rig?: string }) =>
      conductAloud(options, (common) => resumeCampaign(campaign, { ...common, rig: options.rig })),
    );
}
