/** What `run` and `submit` share: which experiment, changed how, and what to note of it. */
import type { Command } from 'commander';
import type { PlanOptions } from '../controller/campaigns/planning/plan.js';
import type { Annotations } from '../db/records.js';
import { repeated } from './options.js';
import { pluginOption, type PluginOptions } from './plugin-option.js';
import { setOption, type SetOptions } from './set-option.js';

export interface ExperimentOptions extends SetOptions, PluginOptions {
  readonly rig?: string;
  readonly twin?: boolean;
  readonly tag?: readonly string[];
  readonly note?: readonly string[];
}

export function addExperimentOptions(command: Command): Command {
  return command
    .argument('<experiment>', 'the experiment file')
    .option('--rig <file>', 'a rig in place of the one that the experiment names')
    .option('--twin', 'simulate every device, whatever links the rig gives')
    .addOption(setOption('any key of the experiment, such as trials=5 or scene.snrDb=0'))
    .addOption(pluginOption())
    .option('--tag <tag>', 'a word to find the campaign by; may be repeated', repeated)
    .option('--note <text>', 'a note to keep with it', repeated)
    .showHelpAfterError('(A key of the experiment is given as --set trials=5. --help lists the options.)');
}

export function experimentOptionsOf({
  rig,
  twin,
  set,
  plugin,
  tag,
  note,
}: ExperimentOptions): PlanOptions & Annotations {
  return { rig, twin, set, plugins: plugin, tags: tag, notes: note };
}
