import { resolve } from 'node:path';
import { InputError, type Warn, type Warning } from '../../../core/errors.js';
import { sha256Hex } from '../../../core/hash.js';
import type { JsonObject } from '../../../core/json.js';
import { badSetting } from '../../../core/validation.js';
import { MAX_IMPORTED_RUNS } from '../../../formats/limits.js';
import { hashFile, loadFile } from '../../../formats/load.js';
import { parseArrays, type ArrayFile } from '../../../formats/read.js';
import { StreamedRecording } from '../../../formats/streamed-recording.js';
import { withTablesAsSamples } from '../../../formats/table/samples.js';
import { instrumentSettings } from '../../../formats/table/table.js';
import { locating } from '../../rig/yaml-file.js';
import { requireArrays } from '../recordings/file-estimator.js';
import type { Sweep } from './columns.js';
import { paramsInName } from './file-names.js';
import { gridSweep } from './grid-columns.js';
import type { ImportedRuns } from './imported.js';
import { recordingRuns, streamedRuns } from './recording.js';
import type { ImportSettings } from './settings.js';
import { joinRuns, sweepRuns } from './sweep-runs.js';
import { tableSweeps } from './table-columns.js';

export interface SourceFile extends ImportedRuns {
  /** Absolute. */
  readonly path: string;
  readonly sha256: string;
  /** The parameters in its name. */
  readonly named: JsonObject;
  /** The settings that an instrument wrote around its data. */
  readonly instrument: JsonObject;
  /** The files that it joins, where each holds one antenna. */
  readonly parts?: readonly Pick<SourceFile, 'path' | 'sha256' | 'instrument'>[];
  readonly droppedRows: number;
  readonly warnings: readonly Warning[];
}

/** The runs that a file will add to a campaign. */
export async function readSourceFile(path: string, settings: ImportSettings): Promise<SourceFile> {
  const { as, axes, columns, measured, captureSamples } = settings;
  const isSweep = as === 'sweep' || (as === undefined && (axes ?? columns ?? measured) !== undefined);
  const aboveBytes = captureSamples === undefined ? undefined : 0;
  const recording = isSweep ? undefined : await StreamedRecording.open(path, settings, aboveBytes);
  if (recording)
    return locating(
      () => path,
      () => readStreamed(recording, settings),
    );
  if (captureSamples === undefined) return readWhole(path, settings);
  const cure = 'Only recordings in bare IQ, a SigMF pair, or .npy of one or two axes are cut. Leave it out.';
  throw badSetting(['captureSamples'], `does not apply to ${path}.`, cure);
}

async function readStreamed(recording: StreamedRecording, settings: ImportSettings): Promise<SourceFile> {
  const { path } = recording;
  const [named, runs] = [namedIn(path, settings), streamedRuns(recording, settings.captureSamples)];
  await recording.verify();
  const sha256 = await hashFile(path, 'sha256');
  return { ...runs, named, path: resolve(path), sha256, droppedRows: 0, instrument: {} };
}

function namedIn(path: string, { fileName }: ImportSettings): JsonObject {
  return fileName === undefined ? {} : paramsInName(path, fileName);
}

async function readWhole(path: string, settings: ImportSettings): Promise<SourceFile> {
  const bytes = await loadFile(path);
  const file = await parseArrays(bytes, path, settings);
  requireArrays(file, path);
  const { warnings, ...runs } = await locating(
    () => path,
    () => runsIn(file, path, settings),
  );
  if (file.table && !file.table.names && !settings.columns && runs.metricNames.length > 0) {
    const cure = 'Name them with --set columns=[…], each with its unit, such as azimuthDeg or powerDbm.';
    warnings.push({ code: 'COLUMNS_UNNAMED', message: `${path} has no header, so its columns are numbered. ${cure}` });
  }
  return {
    ...runs,
    path: resolve(path),
    sha256: sha256Hex(bytes),
    droppedRows: Object.values(file.tables ?? {}).reduce((sum, table) => sum + table.droppedRows, 0),
    instrument: instrumentSettings(file.tables),
    warnings,
  };
}

function runsIn(
  file: ArrayFile,
  path: string,
  settings: ImportSettings,
): ImportedRuns & { named: JsonObject; warnings: Warning[] } {
  const named = namedIn(path, settings);
  const sweeps = sweepsIn(file, path, settings);
  if (!sweeps) {
    const recording = withTablesAsSamples(file, path, settings);
    return { ...recordingRuns(recording, path), named, warnings: [...recording.warnings] };
  }
  requireRows(
    sweeps.reduce((sum, { columns }) => sum + columns[0].cells.length, 0),
    path,
  );
  // In a sweep, text is not simply NaN: what becomes of it depends on its column.
  const warnings = file.warnings.filter(
    ({ code }) => settings.axes !== undefined || !['TEXT_COLUMN', 'TEXT_CELLS'].includes(code),
  );
  const warn: Warn = (code, message) => void warnings.push({ code, message: `${path} ${message}` });
  return { ...joinRuns(sweeps.map((sweep) => sweepRuns(sweep, settings, warn))), named, warnings };
}

function sweepsIn({ arrays, tables }: ArrayFile, path: string, settings: ImportSettings): Sweep[] | undefined {
  const { as, axes, variable, elementAxis, join, columns, measured } = settings;
  if (as === 'recording' || (as === undefined && (elementAxis ?? join) !== undefined)) return undefined;
  if (axes) return [gridSweep(arrays, variable, axes)];
  if (tables) return tableSweeps(arrays, tables, variable);
  if (Object.keys(arrays).join() === 'frequencyHz,s') return [gridSweep(arrays, 's', ['frequencyHz'])];
  if (!as && !columns && !measured) return undefined;
  throw new InputError({
    code: 'NOT_A_SWEEP',
    problem: `${path} is no table, so it has no columns.`,
    cure: 'To make a sweep of one of its arrays, set variable and axes.',
  });
}

function requireRows(rows: number, path: string): void {
  if (rows > 0 && rows <= MAX_IMPORTED_RUNS) return;
  throw new InputError({
    code: 'FILE_PAST_LIMIT',
    problem: `${path} would give ${rows} runs, and the limits are 1 and ${MAX_IMPORTED_RUNS}.`,
    cure: 'If it holds samples, import it with --set as=recording. Otherwise split it.',
  });
}
