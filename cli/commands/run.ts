import { Option, type Command } from 'commander';
import { runCampaign } from '../../controller/campaign.js';
import { logOption, type LogOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { PROGRESS_STYLES, progressDisplay } from '../progress.js';
import { setOption, type SetOptions } from '../set-option.js';
import { stopSignal } from '../signals.js';
import { formatSummary } from '../summary.js';

interface Options extends LogOptions, SetOptions {
  readonly rig?: string;
  readonly progress?: (typeof PROGRESS_STYLES)[number];
}

export function define(command: Command): void {
  command
    .argument('<experiment>', 'the experiment file')
    .option('--rig <file>', 'a rig in place of the one that the experiment names')
    .addOption(setOption('any key of the experiment, such as trials=5 or scene.snrDb=0'))
    .addOption(logOption())
    .addOption(
      new Option('--progress <style>', 'on standard error; by default a bar on a terminal').choices(PROGRESS_STYLES),
    )
    .action(run);
}

async function run(experiment: string, options: Options): Promise<void> {
  const { rig, set, db } = options;
  const display = progressDisplay(options.progress ?? (process.stderr.isTTY ? 'bar' : 'none'));
  const summary = await runCampaign(experiment, {
    rig,
    set,
    db,
    signal: stopSignal(),
    onProgress: display.update,
    onWarning(warning) {
      display.clear();
      printWarning(warning);
    },
  }).finally(display.clear);
  print(options, summary, () => `${formatSummary(summary)}\n\n${howToSee(summary.campaign, db)}`);
  if (summary.status !== 'done') process.exitCode = 1;
}

function howToSee(campaign: number, db: string): string {
  // Under npm start or npx, the command itself is not on the user's PATH.
  const beamrig = process.env.npm_command ? 'npx beamrig' : 'beamrig';
  const log = db === 'beamrig.db' ? '' : ` --db ${/^[\w./:\\-]+$/.test(db) ? db : JSON.stringify(db)}`;
  return [
    `Saved in ${db}. To see it:`,
    `  ${beamrig} serve${log}`,
    `  ${beamrig} plot ${campaign}${log} --out campaign-${campaign}.svg`,
  ].join('\n');
}
