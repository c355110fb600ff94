import type { Command } from 'commander';
import { reestimate, type Reestimated } from '../../controller/analysis/reestimating/reestimate.js';
import { applyOverrides } from '../../core/overrides.js';
import { describePoint } from '../../db/sweep-keys.js';
import { campaignArgument } from '../campaign-argument.js';
import { keepHeapRoomy } from '../collector.js';
import { logOption, type LogOptions } from '../options.js';
import { print, printable, printWarning } from '../output.js';
import { pluginOption, type PluginOptions } from '../plugin-option.js';
import { formatResult, indent } from '../result-text.js';
import { setOption, type SetOptions } from '../set-option.js';
import { stopSignal } from '../signals.js';
import { formatSummary } from '../summary.js';

interface Options extends LogOptions, SetOptions, PluginOptions {
  readonly label?: string;
  readonly metric?: string[];
  readonly command?: string;
  readonly inputs?: string;
  readonly format?: 'npz' | 'mat';
}

export function define(command: Command): void {
  command
    .addArgument(campaignArgument())
    .argument('[estimators...]', "estimators' names, or labels in the campaign, whose settings are then the start")
    .addOption(setOption('a setting of the estimators, or for imported recordings a reading setting'))
    .option('--label <label>', 'for the results; by default the name, with a number if that is taken')
    .option('--metric <name>', "a metric to score besides the campaign's", (name, earlier: string[] = []) => [
      ...earlier,
      name,
    ])
    .option('--command <program>', 'your own estimator: a program, which gets a file of inputs and one to answer in')
    .option('--inputs <estimator>', 'the estimator whose inputs the program gets; by default all that was assembled')
    .addOption(
      command.createOption('--format <format>', "of the program's files; by default npz").choices(['npz', 'mat']),
    )
    .addOption(pluginOption())
    .addOption(logOption())
    .action(run);
}

async function run(campaign: string, estimators: string[], options: Options): Promise<void> {
  const { db, label, command, inputs, format, metric: metrics, plugin: plugins } = options;
  keepHeapRoomy();
  const outcome = await reestimate(campaign, {
    ...{ db, estimators, label, metrics, plugins, command, inputs, format },
    settings: applyOverrides({}, options.set ?? {}),
    signal: stopSignal(),
    onWarning: printWarning,
  });
  print(options, outcome, () =>
    [formatSummary(outcome), ...(outcome.estimates ?? []).map(formatEstimate), formatEnding(outcome)].join('\n\n'),
  );
}

function formatEstimate({ run, params, estimator, result }: NonNullable<Reestimated['estimates']>[number]): string {
  const { warnings, ...fields } = result;
  const point = describePoint(params);
  return `${printable(`${estimator} in run ${run}${point && ` (${point})`}`)}\n${indent(formatResult(fields))}`;
}

function formatEnding({ labels }: Reestimated): string {
  return printable(`Saved under the label${labels.length > 1 ? 's' : ''} ${labels.join(', ')}.`);
}
