/** What `run` and `resume` share: progress, warnings, signals and the closing summary. */
import { Option } from 'commander';
import type { ExecutionOptions } from '../controller/campaigns/campaign.js';
import type { PlanOptions } from '../controller/campaigns/planning/plan.js';
import { MAX_WORKERS } from '../controller/campaigns/workers/scheduler.js';
import type { Warning } from '../core/errors.js';
import type { CampaignSummary } from '../db/results.js';
import { wholeNumber, type LogOptions } from './options.js';
import { commandLine, print, printWarning } from './output.js';
import { progressDisplay, type ProgressStyle } from './progress.js';
import { formatSummary } from './summary.js';
import { supervised } from './supervisor.js';

export interface ExecuteOptions extends LogOptions {
  readonly progress?: ProgressStyle;
  readonly workers?: number;
  readonly wait?: boolean;
}

export function waitOption(): Option {
  return new Option('--wait', 'queue for the rig if another campaign is using it');
}

export function workersOption(): Option {
  const description = "threads that share a twin's runs; by default one a core, if the campaign is long";
  return new Option('--workers <n>', description).argParser(wholeNumber(1, MAX_WORKERS));
}

export async function executeAndReport(
  options: ExecuteOptions,
  hasPlugins: boolean,
  execute: (options: ExecutionOptions & Pick<PlanOptions, 'onPlanning'>) => Promise<CampaignSummary>,
): Promise<void> {
  const { db, workers, wait } = options;
  const display = progressDisplay(options.progress);
  const onWarning = (warning: Warning): void => {
    display.clear();
    printWarning(warning);
  };
  const report = (summary: CampaignSummary): void => {
    print(options, summary, () => `${formatSummary(summary)}\n\n${nextSteps(summary, summary.rescuedTo ?? db)}`);
    if (summary.status !== 'done') process.exitCode = 1;
  };
  const listeners = { onProgress: display.update, onPlanning: display.planning, onWarning };
  const rescued = await supervised({ hasPlugins }, async (control) =>
    report(await execute({ db, workers, wait, ...listeners, ...control }).finally(display.clear)),
  );
  if (rescued) report(rescued);
}

function nextSteps({ campaign, status, shard }: CampaignSummary, db: string): string {
  const log = db === 'beamrig.db' ? [] : ['--db', db];
  if (status !== 'done') return `Saved in ${db}. To finish it:\n  ${commandLine('resume', campaign, ...log)}`;
  if (shard !== null)
    return `Saved in ${db}. Once every shard is done, join their logs:\n  ${commandLine('merge', 'LOG...')}`;
  return [
    `Saved in ${db}. To see it:`,
    `  ${commandLine('serve', ...log)}`,
    `  ${commandLine('plot', campaign, ...log, '--out', `campaign-${campaign}.svg`)}`,
  ].join('\n');
}
