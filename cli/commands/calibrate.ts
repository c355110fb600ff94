import { InvalidArgumentError, Option, type Command } from 'commander';
import { calibrate, type Calibrated, type CalibrateOptions } from '../../controller/campaigns/calibrate/calibrate.js';
import { rigNamesPlugins } from '../../controller/rig/parts.js';
import { mean } from '../../core/statistics.js';
import { formatHz } from '../../drivers/ranges.js';
import { logOption, type LogOptions } from '../options.js';
import { formatTable, print, printable, printWarning } from '../output.js';
import { setOption, type SetOptions } from '../set-option.js';
import { supervised } from '../supervisor.js';

interface Options extends LogOptions, SetOptions, Pick<CalibrateOptions, 'device' | 'method' | 'out'> {
  readonly azimuth?: number;
  readonly elevation?: number;
  readonly range?: number;
}

const SIGNS = {
  confirmed: 'as the rig says',
  mirrored: 'mirrored: the elements run the other way, which the calibration corrects',
  untested: 'untested; calibrate with the source 20° or more off the axis, and give --azimuth',
};

function number(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number.');
}

export function define(command: Command): void {
  command
    .argument('<rig>', 'the rig file')
    .option('--azimuth <degrees>', "the source's azimuth; by default the rig's survey or poses, or 0", number)
    .option('--elevation <degrees>', "the source's elevation", number)
    .option('--range <metres>', "from the array's centre to the source; by default far away", number)
    .addOption(
      new Option('--method <name>', 'by default coherent, where the rig keeps phase').choices(['coherent', 'power']),
    )
    .option('--device <name>', 'the array, where the rig has several')
    .option('--out <file>', 'by default the file that the rig names, or DEVICE.calibration.yaml beside it')
    .addOption(setOption('any key of its experiment, such as settings.snapshots=4096 or settings.carrierHz=5.2e9'))
    .addOption(logOption())
    .action(async (rig: string, options: Options) => {
      const { azimuth: azimuthDeg, elevation: elevationDeg, range: rangeM, device, method, out, set, db } = options;
      const choices = { azimuthDeg, elevationDeg, rangeM, device, method };
      await supervised({ hasPlugins: await rigNamesPlugins(rig, set) }, async (control) => {
        const result = await calibrate(rig, { ...choices, out, set, db, ...control, onWarning: printWarning });
        print(options, result, () => describe(result, result.rescuedTo ?? db));
      });
    });
}

function rms(values: readonly (number | null)[]): number | undefined {
  const live = values.filter((value) => value !== null);
  return live.length > 1 ? Number(Math.sqrt(mean(live.map((value) => value ** 2))).toFixed(2)) : undefined;
}

function describe(result: Calibrated, db: string): string {
  const { device, method, carrierHz, source, chains, deadElements, sign, lagging, uncertaintyDeg, file } = result;
  const header = ['chain', 'gain (dB)', 'phase (°)', 'elements, RMS (dB)', 'elements, RMS (°)'];
  const rows = chains.map(({ gainDb, phaseDeg, elementGainDb, elementPhaseDeg }, chain) => [
    chain,
    gainDb,
    phaseDeg,
    rms(elementGainDb),
    rms(elementPhaseDeg),
  ]);
  const columns = method === 'digital' ? 3 : header.length;
  return [
    `Calibrated "${device}" at ${formatHz(carrierHz)} (${method}), from a source at ${Number(source.azimuthDeg.toFixed(2))}°.`,
    '',
    formatTable(
      header.slice(0, columns),
      rows.map((row) => row.slice(0, columns)),
    ),
    '',
    `Uncertainty        ${uncertaintyDeg}° an element`,
    `Dead elements      ${deadElements.join(', ') || 'none'}`,
    `Sign of the angle  ${SIGNS[sign]}`,
    ...(lagging ? ['Phase codes        turn the phase backwards, which the calibration corrects'] : []),
    '',
    `Written to ${printable(file)}, and logged as campaign ${result.campaign} in ${printable(db)}.`,
    ...(result.inUse ? [] : [`To use it, name it in the rig as devices.${device}.calibration.`]),
  ].join('\n');
}
