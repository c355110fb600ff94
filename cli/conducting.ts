/** What `run` and `resume` share: progress, warnings, signals and the closing summary. */
import { Option } from 'commander';
import type { ConductOptions } from '../controller/running/conduct.js';
import type { CampaignSummary } from '../db/results.js';
import type { LogOptions } from './options.js';
import { print, printWarning } from './output.js';
import { PROGRESS_STYLES, progressDisplay } from './progress.js';
import { stopSignal } from './signals.js';
import { formatSummary } from './summary.js';

export interface ConductingOptions extends LogOptions {
  readonly progress?: (typeof PROGRESS_STYLES)[number];
}

export function progressOption(): Option {
  return new Option('--progress <style>', 'on standard error; by default a bar on a terminal').choices(PROGRESS_STYLES);
}

export async function conductAloud(
  options: ConductingOptions,
  conduct: (options: ConductOptions) => Promise<CampaignSummary>,
): Promise<void> {
  const { db } = options;
  const display = progressDisplay(options.progress ?? (process.stderr.isTTY ? 'bar' : 'none'));
  const summary = await conduct({
    db,
    signal: stopSignal(),
    onProgress: display.update,
    onWarning(warning) {
      display.clear();
      printWarning(warning);
    },
  }).finally(display.clear);
  print(options, summary, () => `${formatSummary(summary)}\n\n${nextSteps(summary, db)}`);
  if (summary.status !== 'done') process.exitCode = 1;
}

function nextSteps({ campaign, status }: CampaignSummary, db: string): string {
  // Under npm start or npx, the command itself is not on the user's PATH.
  const beamrig = process.env.npm_command ? 'npx beamrig' : 'beamrig';
  const log = db === 'beamrig.db' ? '' : ` --db ${/^[\w./:\\-]+$/.test(db) ? db : JSON.stringify(db)}`;
  if (status !== 'done') return `Saved in ${db}. To finish it:\n  ${beamrig} resume ${campaign}${log}`;
  return [
    `Saved in ${db}. To see it:`,
    `  ${beamrig} serve${log}`,
    `  ${beamrig} plot ${campaign}${log} --out campaign-${campaign}.svg`,
  ].join('\n');
}
