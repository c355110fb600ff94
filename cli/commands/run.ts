import type { Command } from 'commander';
import { runCampaign } from '../../controller/campaign.js';
import { dryRun } from '../../controller/rehearsal/dry-run.js';
import { conductAloud, progressOption, type ConductingOptions } from '../conducting.js';
import { formatForecast } from '../forecast.js';
import { logOption, repeated } from '../options.js';
import { print, printWarning } from '../output.js';
import { setOption, type SetOptions } from '../set-option.js';

interface Options extends ConductingOptions, SetOptions {
  readonly rig?: string;
  readonly dryRun?: boolean;
  readonly tag?: readonly string[];
  readonly note?: readonly string[];
}

export function define(command: Command): void {
  command
    .argument('<experiment>', 'the experiment file')
    .option('--rig <file>', 'a rig in place of the one that the experiment names')
    .addOption(setOption('any key of the experiment, such as trials=5 or scene.snrDb=0'))
    .option('--dry-run', "try a few runs on the rig's twin, and print the expected duration and size")
    .option('--tag <tag>', 'a word to find the campaign by; may be repeated', repeated)
    .option('--note <text>', 'a note to keep with it', repeated)
    .addOption(logOption())
    .addOption(progressOption())
    .action(async (experiment: string, options: Options) => {
      const { rig, set, tag: tags, note: notes } = options;
      if (options.dryRun) {
        const forecast = await dryRun(experiment, { rig, set, onWarning: printWarning });
        return print(options, forecast, () => formatForecast(forecast));
      }
      return conductAloud(options, (common) => runCampaign(experiment, { ...common, rig, set, tags, notes }));
    });
}
