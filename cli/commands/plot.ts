import { InvalidArgumentError, type Command } from 'commander';
import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { chartKinds } from '../../dashboard/charts/catalog.js';
import { styleSchema, subjectSchema, type ChartOptions } from '../../dashboard/charts/chart.js';
import { chartOf } from '../../dashboard/charts/plot.js';
import { FIGURE_FORMATS, renderFigure, WIDTH_PX, type FigureFormat } from '../../dashboard/figure-files.js';
import { PAPER } from '../../dashboard/figures/figure.js';
import { thinFigure } from '../../dashboard/figures/thinning.js';
import { requireRoom, writeWhole } from '../../formats/writers/file.js';
import { impliedCampaign } from '../campaign-argument.js';
import { logOption, repeated, type LogOptions } from '../options.js';
import { print } from '../output.js';

interface Output {
  readonly path: string;
  readonly format: FigureFormat;
}

interface PlotOptions extends LogOptions, ChartOptions {
  readonly out: readonly Output[];
  readonly width: number;
  readonly notes: boolean;
  readonly force?: boolean;
  readonly verbose?: boolean;
}

function addOutput(path: string, earlier: readonly Output[] = []): Output[] {
  const format = FIGURE_FORMATS.find((known) => extname(path).toLowerCase() === `.${known}`);
  if (format) return [...earlier, { path, format }];
  throw new InvalidArgumentError('It must end in .svg, .pdf, .png, .csv or .json.');
}

const PX_PER_UNIT: Readonly<Record<string, number>> = { px: 1, pt: 96 / 72, in: 96, cm: 96 / 2.54, mm: 96 / 25.4 };
/** As IEEE's journals have them. */
const NAMED_WIDTHS = new Map(Object.entries({ column: '3.5in', page: '7.16in' }));

function parseWidthPx(text: string): number {
  const [, size, unit = 'px'] = /^([\d.]+) ?(px|pt|in|cm|mm)?$/.exec(NAMED_WIDTHS.get(text) ?? text) ?? [];
  const widthPx = Number(size) * PX_PER_UNIT[unit];
  if (widthPx >= WIDTH_PX.least && widthPx <= WIDTH_PX.most) return widthPx;
  const limits = `${WIDTH_PX.least} to ${WIDTH_PX.most} pixels`;
  throw new InvalidArgumentError(
    `It must be "column", "page", or ${limits} at 96 an inch, such as 336, 88mm or 3.5in.`,
  );
}

async function plot(campaigns: readonly string[], options: PlotOptions, command: Command): Promise<void> {
  const { db, out, width, notes, force = false, json, verbose, ...chart } = options;
  const implied = impliedCampaign(command);
  const figure = await chartOf(implied === undefined ? campaigns : [implied], { ...chart, db });
  // A picture is drawn again and again. A file of numbers may be someone's measurements.
  const replaces = (format: FigureFormat): boolean => force || (format !== 'csv' && format !== 'json');
  for (const { path, format } of out) await requireRoom(path, replaces(format));
  for (const { path, format } of out) {
    const content = await renderFigure(figure, format, width, { notes });
    await writeWhole(path, replaces(format), (draft) => writeFile(draft, content));
  }
  const drawn = out.some(({ format }) => format !== 'csv' && format !== 'json') ? thinFigure(figure) : figure;
  const files = out.map(({ path }) => path);
  print({ json }, { files, figure }, () => [`Wrote ${files.join(', ')}`, ...(drawn.notes ?? [])].join('\n'));
}

export function define(command: Command): void {
  const kinds = Object.entries(chartKinds.entries).map(([name, { summary }]) => `  ${name.padEnd(13)}${summary}`);
  command
    .argument('[campaigns...]', 'ids, names or "latest"; several are overlaid', ['latest'])
    .requiredOption('--out <file>', '.svg, .pdf or .png, or .csv or .json for the numbers; may be repeated', addOutput)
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
      'at 96 an inch, with text of 9 points; or as 88mm, 3.5in, "column" or "page"',
      parseWidthPx,
      PAPER.widthPx,
    )
    .option('--no-notes', 'leave the notes off a picture, to put them in its caption yourself')
    .addOption(logOption())
    .addHelpText('after', ['', 'Kinds:', ...kinds].join('\n'))
    .action(plot);
}
