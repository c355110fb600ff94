import type { Command } from 'commander';
import { resolve } from 'node:path';
import { estimateFile } from '../../controller/analysis/recordings/estimate-file.js';
import { readingSettings } from '../../controller/analysis/recordings/reading-settings.js';
import { formatShape } from '../../core/arrays.js';
import type { Catalog } from '../../core/catalog.js';
import { applyOverrides } from '../../core/overrides.js';
import { estimators } from '../../estimators/catalog.js';
import type { Estimator } from '../../estimators/estimator.js';
import type { InputSpec } from '../../estimators/inputs.js';
import { addCatalogHelp, helpSection, required, settingsSection, type HelpOptions } from '../catalog-help.js';
import { wholeNumber, type CommonOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { pluginOption, type PluginOptions } from '../plugin-option.js';
import { formatResult } from '../result-text.js';
import { setOption, type SetOptions } from '../set-option.js';

const MAX_TIMED_REPEATS = 1_000_000;

interface Options extends CommonOptions, SetOptions, PluginOptions, HelpOptions {
  readonly time?: number;
  readonly rig?: string;
  readonly manifold?: string;
}

export function define(command: Command): void {
  command
    .usage('[options] <name> <file>')
    .argument('[name]', 'the estimator')
    .argument('[file]', 'the recording')
    .addOption(setOption('a setting of the estimator, or a reading setting'))
    .addOption(pluginOption())
    .option('--rig <file>', "take the geometry and the carrier from this rig's receiving array")
    .option('--manifold <file>', "take the array's measured response from this file")
    .option('--time <repeats>', 'also give the median time of this many repeats', wholeNumber(1, MAX_TIMED_REPEATS));
  addCatalogHelp(command, estimators).action(
    async (name: string | undefined, file: string | undefined, options: Options) => {
      if (!options.help) await estimate(required(command, 'name', name), required(command, 'file', file), options);
      else if (name === undefined) command.outputHelp();
      else console.log(await helpOn(name, await catalogOf(options)));
    },
  );
}

async function catalogOf({ plugin }: Options): Promise<Catalog<Estimator>> {
  if (!plugin) return estimators;
  const { builtInParts, withPlugins } = await import('../../controller/rig/parts.js'); // with it come all the catalogs
  return (
    await withPlugins(
      builtInParts,
      plugin.map((path) => resolve(path)),
    )
  ).estimators;
}

async function estimate(name: string, file: string, options: Options): Promise<void> {
  const settings = applyOverrides({}, options.set ?? {});
  const estimator = await (await catalogOf(options)).load(name);
  const { result, droppedSnapshots, warnings, timing } = await estimateFile(estimator, file, settings, {
    timedRepeats: options.time,
    rig: options.rig,
    manifold: options.manifold,
  });
  warnings.forEach(printWarning);
  print(options, { ...result, droppedSnapshots, warnings, timing }, () => formatResult({ ...result, timing }));
}

async function helpOn(name: string, catalog: Catalog<Estimator>): Promise<string> {
  const { inputs, settings } = await catalog.load(name);
  const rows = Object.entries(inputs).map(([input, spec]) => [input, formOf(spec), spec.summary]);
  return [
    `Usage: beamrig estimate ${name} <file> [--set key=value]...`,
    catalog.entries[catalog.spelling(name)].summary,
    helpSection('Inputs (the first is the main one)', ['name', 'form', 'meaning'], rows),
    settingsSection('Settings', settings),
    settingsSection('Reading settings', readingSettings),
  ].join('\n\n');
}

function formOf({ axes, mayOmit, real, optional }: InputSpec): string {
  const shape = formatShape(axes.map((axis) => (axis === mayOmit ? `(${axis})` : axis)));
  return `${real ? 'real' : 'complex'} ${shape}${optional ? ', optional' : ''}`;
}
