import { InvalidArgumentError, type Command } from 'commander';
import { writeFile } from 'node:fs/promises';
import { InputError, messageOf } from '../../core/errors.js';
import { chartKinds } from '../../dashboard/charts/catalog.js';
import type { ChartOptions } from '../../dashboard/charts/chart.js';
import { campaignArgument } from '../campaign-argument.js';
import { logOption, wholeNumber, type LogOptions } from '../options.js';
import { print } from '../output.js';

interface PlotOptions extends LogOptions, ChartOptions {
  readonly out: string;
}

function svgFile(path: string): string {
  if (/\.svg$/i.test(path)) return path;
  throw new InvalidArgumentError('It must end in .svg. rsvg-convert or Inkscape turns that into PDF or PNG.');
}

async function plot(campaign: string, options: PlotOptions): Promise<void> {
  const { db, out, kind, metric, x, estimators, run } = options;
  const { plotCampaign } = await import('../../dashboard/charts/plot.js');
  const svg = await plotCampaign(db, campaign, { kind, metric, x, estimators, run });
  await writeFile(out, `${svg}\n`).catch((cause: unknown) => {
    const problem = `Could not write ${out}: ${messageOf(cause)}.`;
    throw new InputError({ code: 'BAD_OUTPUT', problem, cure: 'Name a file in a folder that you may write to.', cause });
  });
  print(options, { out, kind }, () => `Wrote ${out}`);
}

export function define(command: Command): void {
  const kinds = Object.entries(chartKinds.entries).map(([name, { summary }]) => `  ${name.padEnd(10)}${summary}`);
  command
    .addArgument(campaignArgument())
    .requiredOption('--out <file>', 'the SVG file to write', svgFile)
    .option('--kind <kind>', 'the kind of chart', 'curve')
    .option('--metric <name>', "the metric (default: the campaign's first)")
    .option('--x <key>', 'the swept key along a curve (default: the first number that varies)')
    .option('--estimators <a,b>', 'only these estimators', (list) => list.split(',').map((name) => name.trim()))
    .option('--run <id>', "a spectrum's run (default: the first at the last point)", wholeNumber(1))
    .addOption(logOption())
    .addHelpText('after', ['', 'Kinds:', ...kinds].join('\n'))
    .action(plot);
}
