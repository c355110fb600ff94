import { InvalidArgumentError, type Command } from 'commander';
import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { chartKinds } from '../../dashboard/charts/catalog.js';
import { styleSchema, subjectSchema, type ChartOptions } from '../../dashboard/charts/chart.js';
import { chartOf } from '../../dashboard/charts/plot.js';
import { FIGURE_FORMATS, renderFigure, WIDTH_PX, type FigureFormat } from '../../dashboard/figure-files.js';
import { PAPER } from '../../dashboard/figures/figure.js';
import { requireRoom, writeWhole } from '../../formats/writers/file.js';
import { impliedCampaign } from '../campaign-argument.js';
import { logOption, repeated, wholeNumber, type LogOptions } from '../options.js';
import { print } from '../output.js';

interface Output {
  readonly path: string;
  readonly format: FigureFormat;
}

interface PlotOptions extends LogOptions, ChartOptions {
  readonly out: readonly Output[];
  readonly width: number;
  readonly force?: boolean;
  readonly verbose?: boolean;
}

function addOutput(path: string, earlier: readonly Output[] = []): Output[] {
  const format = FIGURE_FORMATS.find((known) => extname(path).toLowerCase() === `.${known}`);
  if (format) return [...earlier, { path, format }];
  throw new InvalidArgumentError('It must end in .svg, .png, .csv or .json. rsvg-convert turns SVG into PDF.');
}

async function plot(campaigns: readonly string[], options: PlotOptions, command: Command): Promise<void> {
  const { db, out, width, force = false, json, verbose, ...chart } = options;
  const implied = impliedCampaign(command);
  const figure = await chartOf(implied === undefined ? campaigns : [implied], { ...chart, db });
  // A picture is drawn again and again. A file of numbers may be someone's measurements.
  const replaces = (format: FigureFormat): boolean => force || format === 'svg' || format === 'png';
  for (const { path, format } of out) await requireRoom(path, replaces(format));
  for (const { path, format } of out) {
    const content = await renderFigure(figure, format, width);
    await writeWhole(path, replaces(format), (draft) => writeFile(draft, content));
  }
  const files = out.map(({ path }) => path);
  print({ json }, { files, figure }, () => `Wrote ${files.join(', ')}`);
}

export function define(command: Command): void {
  const kinds = Object.entries(chartKinds.entries).map(([name, { summary }]) => `  ${name.padEnd(13)}${summary}`);
  command
    .argument('[campaigns...]', 'ids, names or "latest"; several are overlaid', ['latest'])
    .requiredOption('--out <file>', '.svg or .png, or .csv or .json for the numbers; may be repeated', addOutput)
    .option('--force', 'replace a file of numbers that exists; a picture is always replaced')
    .option('--kind <kind>', 'the kind of chart', 'curve');
  for (const [name, schema] of Object.entries({ ...subjectSchema.shape, ...styleSchema.shape })) {
    const flags = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} <value>`;
    const description = schema.unwrap().description ?? '';
    if (name === 'where') command.option(flags, description, repeated);
    else command.option(flags, description);
  }
  command
    .option(
      '--width <px>',
      'at 96 an inch, with text of 9 points',
      wholeNumber(WIDTH_PX.least, WIDTH_PX.most),
      PAPER.widthPx,
    )
    .addOption(logOption())
    .addHelpText('after', ['', 'Kinds:', ...kinds].join('\n'))
    .action(plot);
}
