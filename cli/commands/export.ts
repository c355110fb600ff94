import type { Command } from 'commander';
import { exportCampaign } from '../../controller/analysis/export.js';
import { applyOverrides } from '../../core/overrides.js';
import { count } from '../../db/summary-tables.js';
import { campaignArgument, impliedCampaign } from '../campaign-argument.js';
import { logOption, wholeNumber, type LogOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { pluginOption, type PluginOptions } from '../plugin-option.js';
import { setOption, type SetOptions } from '../set-option.js';
import { stopSignal } from '../signals.js';

interface Options extends LogOptions, SetOptions, PluginOptions {
  readonly out: string;
  readonly force?: boolean;
  readonly run?: number;
  readonly metrics?: boolean;
  readonly inputs?: string;
  readonly result?: string;
}

export function define(command: Command): void {
  command
    .addArgument(campaignArgument())
    .requiredOption('--out <file>', 'ends in .csv, .npz, .mat, .h5, .sigmf or .db')
    .option('--force', 'replace the file if it exists')
    .option('--run <id>', 'only this run', wholeNumber(1))
    .option('--metrics', "in CSV, each run's metrics in place of the samples")
    .option('--inputs <estimator>', 'the arrays that this estimator is given in each run, in place of the captures')
    .option('--result <estimator>', "this estimator's result in one run, with each field as an array")
    .addOption(setOption('a setting of that estimator, or a reading setting'))
    .addOption(pluginOption())
    .addOption(logOption())
    .action(write);
}

async function write(campaign: string, options: Options, command: Command): Promise<void> {
  const { db, out, force, run, metrics, inputs, result, plugin: plugins } = options;
  const settings = applyOverrides({}, options.set ?? {});
  const signal = stopSignal();
  const exported = await exportCampaign(impliedCampaign(command) ?? campaign, out, {
    db,
    force,
    run,
    metrics,
    inputs,
    result,
    settings,
    plugins,
    signal,
  });
  exported.warnings.forEach(printWarning);
  const what = `${run === undefined ? '' : `run ${run} of `}campaign ${exported.campaign}`;
  print(options, exported, () => `Wrote ${what} to ${out} (${count(exported.bytes, 'byte')}).`);
}
