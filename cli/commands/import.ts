import type { Command } from 'commander';
import { importFiles, type ImportedCampaign } from '../../controller/analysis/importing/import-files.js';
import { importSettings } from '../../controller/analysis/importing/settings.js';
import { listNames } from '../../core/names.js';
import { applyOverrides } from '../../core/overrides.js';
import { count } from '../../db/summary-tables.js';
import { settingsSection } from '../catalog-help.js';
import { keepHeapTight } from '../collector.js';
import { logOption, type LogOptions } from '../options.js';
import { print, printable, printWarning } from '../output.js';
import { setOption, type SetOptions } from '../set-option.js';
import { stopSignal } from '../signals.js';

interface Options extends LogOptions, SetOptions {
  readonly name?: string;
  readonly together?: boolean;
}

export function define(command: Command): void {
  command
    .argument('<files...>', 'recordings, tables of measurements, or other logs')
    .option('--together', 'make one campaign of all the files, in place of one each')
    .option('--name <name>', "of the campaign; by default the file's")
    .addOption(setOption('an import setting'))
    .addOption(logOption())
    .addHelpText('after', () => `\n${settingsSection('Import settings', importSettings)}`)
    .action(run);
}

async function run(files: string[], options: Options): Promise<void> {
  const { db, name, together, set = {} } = options;
  keepHeapTight();
  const signal = stopSignal();
  const campaigns = await importFiles(files, { db, name, together, signal, settings: applyOverrides({}, set) });
  campaigns.flatMap(({ warnings }) => warnings).forEach(printWarning);
  print(options, { campaign: campaigns.at(-1)?.campaign, campaigns }, () => campaigns.map(describe).join('\n'));
  if (signal.aborted) process.exitCode = 1;
}

function describe({ campaign, name, status, runs, captures, parameters, measured }: ImportedCampaign): string {
  const lines = [`Campaign ${campaign}, ${name}: ${status}, ${count(runs, 'run')}, ${count(captures, 'capture')}`];
  if (parameters.length > 0) lines.push(`  Parameters: ${listNames(parameters)}`);
  if (measured.length > 0) lines.push(`  Measured: ${listNames(measured)}`);
  return lines.map(printable).join('\n');
}
