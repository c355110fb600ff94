import { InvalidArgumentError, type Command } from 'commander';
import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { fitTwin, type FitOptions, type FitResult } from '../../controller/analysis/fitting/fit.js';
import { predictionFigure } from '../../dashboard/charts/prediction.js';
import { renderFigure, type FigureFormat } from '../../dashboard/figure-files.js';
import { formatHz } from '../../drivers/ranges.js';
import { requireRoom, writeWhole } from '../../formats/writers/file.js';
import { logOption, type LogOptions } from '../options.js';
import { formatTable, print, printable, printWarning } from '../output.js';
import { fitProgressDisplay, progressOption, type ProgressStyle } from '../progress.js';
import { stopSignal } from '../signals.js';

const PICTURE_WIDTH_PX = 720;

interface Options extends LogOptions, Pick<FitOptions, 'rig' | 'out' | 'patterns' | 'holdOut' | 'fix'> {
  readonly plot?: string;
  readonly progress?: ProgressStyle;
}

function picturePath(path: string): string {
  if (/\.(svg|pdf|png)$/i.test(path)) return path;
  throw new InvalidArgumentError('It must end in .svg, .pdf or .png.');
}

function addNames(list: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...list.split(',').map((name) => name.trim())];
}

export function define(command: Command): void {
  command
    .argument('[campaign]', 'an id, a name or "latest"', 'latest')
    .requiredOption('--rig <file>', 'the rig to start from')
    .requiredOption('--out <file>', 'the fitted rig')
    .option('--patterns <file>', 'for an imported sweep: the patterns that its numbers stand for')
    .option(
      '--hold-out <readings>',
      'every fifth "pattern" or "position", or a list such as pattern=21:27 or azimuthDeg=0:10:90',
      'pattern',
    )
    .option(
      '--fix <names>',
      "keep the rig's poses, states, patternExponent, coupling, gain, background, elementGains or stuckElements, or one value such as source.rangeM",
      addNames,
    )
    .option('--plot <file>', "prediction over measurement; by default the fitted rig's name with .fit.svg", picturePath)
    .addOption(progressOption())
    .addOption(logOption())
    .action(run);
}

async function run(campaign: string, options: Options): Promise<void> {
  const { plot = `${options.out.replace(/\.ya?ml$/i, '')}.fit.svg` } = options;
  await requireRoom(plot, true);
  const display = fitProgressDisplay(options.progress);
  const fitting = fitTwin(campaign, { ...options, signal: stopSignal(), onProgress: display.update });
  const { predictions, ...result } = await fitting.finally(display.clear);
  result.warnings.forEach(printWarning);
  const format = extname(plot).slice(1).toLowerCase() as FigureFormat;
  const picture = await renderFigure(predictionFigure(predictions), format, PICTURE_WIDTH_PX);
  await writeWhole(plot, true, (draft) => writeFile(draft, picture));
  print(options, { ...result, plot }, () => describe(result, plot));
}

function describe(result: Omit<FitResult, 'predictions'>, plot: string): string {
  const { campaign, readings, frequencyHz, heldOut, nominal, mean, stuckElements, ambiguous, undetermined } = result;
  const header = ['held out', 'correlation', 'NMSE (dB)', 'median error (dB)', 'complex NMSE (dB)'];
  const rows = Object.entries({ 'fitted twin': heldOut, 'nominal rig': nominal, 'plain mean': mean }).map(
    ([name, scores]) => [
      name,
      scores.correlation.toFixed(3),
      scores.nmseDb.toFixed(1),
      scores.medianErrorDb.toFixed(2),
      ...(scores.complexNmseDb === undefined ? [] : [scores.complexNmseDb.toFixed(1)]),
    ],
  );
  const stuck = stuckElements.map(({ element, code }) => `{ element: ${element}, code: ${code} }`);
  return [
    `Fitted ${readings.training} readings of campaign ${campaign} at ${formatHz(frequencyHz)}, and held out ${readings.heldOut}.`,
    '',
    formatTable(header.slice(0, rows[0].length), rows),
    '',
    `stuckElements: [${stuck.join(', ')}]`,
    ...ambiguous.map((names) => `The readings cannot tell apart: ${names.join(', ')}`),
    ...(undetermined.length > 0 ? [`They leave open: ${undetermined.join('; ')}`] : []),
    '',
    `Wrote ${printable(result.file)} and ${printable(plot)}.`,
  ].join('\n');
}
