import type { Command } from 'commander';
import { join } from 'node:path';
import { MAX_SHARDS } from '../../controller/campaigns/cluster/shard.js';
import {
  DEFAULT_SHARDS,
  prepareSubmission,
  submit,
  type Submitted,
} from '../../controller/campaigns/cluster/submit.js';
import { count } from '../../db/summary-tables.js';
import { addExperimentOptions, experimentOptionsOf, type ExperimentOptions } from '../experiment-options.js';
import { logOption, wholeNumber, type LogOptions } from '../options.js';
import { print, printable } from '../output.js';

interface Options extends LogOptions, ExperimentOptions {
  readonly shards: number;
  readonly atOnce?: number;
  readonly print?: boolean;
}

export function define(command: Command): void {
  addExperimentOptions(command)
    .argument('[sbatch options...]', 'after "--", such as: -- --partition=short --cpus-per-task=8')
    .option('--shards <n>', 'the size of the job array', wholeNumber(1, MAX_SHARDS), DEFAULT_SHARDS)
    .option('--at-once <n>', 'the most shards that may run at one time', wholeNumber(1))
    .option('--print', 'print the script, and submit nothing')
    .addOption(logOption())
    .action(run);
}

async function run(experiment: string, sbatchOptions: string[], options: Options): Promise<void> {
  const { db, shards, atOnce } = options;
  const settings = { ...experimentOptionsOf(options), db, shards, atOnce, sbatchOptions };
  if (options.print) {
    const submission = await prepareSubmission(experiment, settings);
    print(options, submission, () => submission.script.trimEnd());
  } else {
    const submitted = await submit(experiment, settings);
    print(options, submitted, () => format(submitted));
  }
}

function format({ runs, shards, arrayJob, mergeJob, folder, db }: Submitted): string {
  return [
    `Job ${arrayJob} measures ${count(runs, 'run')} in ${count(shards, 'shard')}. Job ${mergeJob} then merges them into ${db}.`,
    `Their logs and output go to ${folder}.`,
    `To watch: squeue --jobs ${arrayJob},${mergeJob}`,
    `To stop: scancel ${arrayJob}`,
    `To finish shards that were cut off: bash ${join(folder, 'job.sh')}`,
  ]
    .map(printable)
    .join('\n');
}
