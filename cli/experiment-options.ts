/** What `run` and `submit` share: which experiment, changed how, and what to note of it. */
import type { Command } from 'commander';
import type { PlanOptions } from '../controller/planning/plan.js';
import type { Annotations } from '../db/records.js';
import { repeated } from './options.js';
import { setOption, type SetOptions } from './set-option.js';

export interface ExperimentOptions extends SetOptions {
  readonly rig?: string;
  readonly tag?: readonly string[];
  readonly note?: readonly string[];
}

export function addExperimentOptions(command: Command): Command {
  return command
    .argument('<experiment>', 'the experiment file')
    .option('--rig <file>', 'a rig in place of the one that the experiment names')
    .addOption(setOption('any key of the experiment, such as trials=5 or scene.snrDb=0'))
    .option('--tag <tag>', 'a word to find the campaign by; may be repeated', repeated)
    .option('--note <text>', 'a note to keep with it', repeated);
}

export function experimentOptionsOf({ rig, set, tag, note }: ExperimentOptions): PlanOptions & Annotations {
  return { rig, set, tags: tag, notes: note };
}
