import type { Command } from 'commander';
import { applyOverrides } from '../../core/overrides.js';
import { predict } from '../../estimators/by-name.js';
import { predictions } from '../../estimators/catalog.js';

import { addCatalogHelp, required, settingsSection, type HelpOptions } from '../catalog-help.js';
import type { CommonOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { formatResult } from '../result-text.js';
import { setOption, type SetOptions } from '../set-option.js';

type Options = CommonOptions & SetOptions & HelpOptions;

export function define(command: Command): void {
  command
    .usage('[options] <name>')
    .argument('[name]', 'the prediction')
    .addOption(setOption('a setting of the prediction'));
  addCatalogHelp(command, predictions).action(async (name: string | undefined, options: Options) => {
    if (!options.help) await printPrediction(required(command, 'name', name), options);
    else if (name === undefined) command.outputHelp();
    else console.log(await helpOn(name));
  });
}

async function printPrediction(name: string, options: Options): Promise<void> {
  const { result, warnings } = await predict(name, applyOverrides({}, options.set ?? {}));
  warnings.forEach(printWarning);
  print(options, { ...result, warnings }, () => formatResult(result));
}

async function helpOn(name: string): Promise<string> {
  const { settings } = await predictions.load(name);
  return [
    `Usage: beamrig predict ${name} [--set key=value]...`,
    predictions.entries[name].summary,
    settingsSection('Settings', settings),
  ].join('\n\n');
}
