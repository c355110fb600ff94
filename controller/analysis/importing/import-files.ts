import { basename, dirname, extname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BeamrigError, messageOf, type Warning } from '../../../core/errors.js';
import { splitUnit } from '../../../core/names.js';
import { sha256Hex } from '../../../core/hash.js';
import { toJsonText, type JsonObject } from '../../../core/json.js';
import { RecentValues } from '../../../core/memo.js';
import { version } from '../../../core/package.js';
import { validate } from '../../../core/validation.js';
import { DEFAULT_LOG } from '../../../db/connection.js';
import type { Located } from '../../../db/merging/merge-shards.js';
import type { CampaignStart, MetricDescription, RunId, RunSink } from '../../../db/records.js';
import { sweptKeys } from '../../../db/sweep-keys.js';
import { CampaignWriter } from '../../../db/writer.js';
import { Interrupted, makeCheckpoint } from '../../../core/checkpoint.js';
import { readAntennaFiles } from './antenna-files.js';
import { warningsOfFolders } from './file-names.js';
import { campaignsToImport, importLogged, isDatabase } from './import-logs.js';
import {
  IMPORT,
  type ImportedCampaign,
  type ImportOptions,
  type ImportedRecords,
  type ImportSetup,
} from './imported.js';
import { importSettings, type ImportSettings } from './settings.js';
import { readSourceFile, type SourceFile } from './source-file.js';

export type { ImportedCampaign, ImportOptions };

/** All that is known of a file once its samples are let go. */
type Outline = Omit<SourceFile, 'recordsOf'>;

/** Adds recordings, tables and other logs' campaigns to the log. If any file is refused, nothing is added. */
export async function importFiles(paths: readonly string[], options: ImportOptions = {}): Promise<ImportedCampaign[]> {
  const settings = validate(importSettings, options.settings ?? {});
  // Each file is read twice, so that only one is in memory at a time.
  const lastRead = new RecentValues<string, Promise<SourceFile>>(1);
  const read = (path: string): Promise<SourceFile> => lastRead.get(path, () => readSourceFile(path, settings));
  if (options.together && settings.join === 'elements' && paths.length > 1) {
    const antennas = await readAntennaFiles(paths, read);
    if (antennas) return [await importCampaign([antennas], () => Promise.resolve(antennas), settings, options)];
  }
  const outlines: (Outline & { given: string })[] = [];
  const logged: Located[] = [];
  for (const given of paths) {
    if (await isDatabase(given)) {
      logged.push(...campaignsToImport(given, options));
      continue;
    }
    const { recordsOf, ...outline } = await read(given);
    outlines.push({ ...outline, given });
  }

  const campaigns: ImportedCampaign[] = [];
  for (const from of logged) {
    await nextTurn(); // in which a signal can arrive
    if (!options.signal?.aborted) campaigns.push(importLogged(from, options.db ?? DEFAULT_LOG));
  }
  for (const files of options.together ? [outlines.sort(byNamedValues)] : outlines.map((outline) => [outline])) {
    if (options.signal?.aborted) break;
    campaigns.push(await importCampaign(files, (index) => read(files[index].given), settings, options));
  }
  return campaigns;
}

async function importCampaign(
  files: readonly Outline[],
  reread: (index: number) => Promise<SourceFile>,
  settings: ImportSettings,
  { db = DEFAULT_LOG, name = nameFor(files), signal }: ImportOptions,
): Promise<ImportedCampaign> {
  const { points, places } = placeRuns(files, settings);
  const start = describeImport(name, files, points, places.flat(), settings);
  const warnings: Warning[] = [];
  const logWarnings: Warning[] = [];
  const writer = await CampaignWriter.start(db, start, { onWarning: (warning) => logWarnings.push(warning) });
  const truth = settings.truth && toJsonText(settings.truth);
  const checkpoint = makeCheckpoint(signal);
  let status: ImportedCampaign['status'] = 'done';
  let [runs, captures] = [0, 0];
  const warn = (warning: Warning): Promise<void> => {
    warnings.push(warning);
    return writer.write({ type: 'event', event: { level: 'warning', ...warning } });
  };
  try {
    for (const warning of files.flatMap((file) => file.warnings)) await warn(warning);
    for (const warning of warningsOfFolders(files, settings.fileName)) await warn(warning);
    for (const [index, { path, sha256 }] of files.entries()) {
      const file = await reread(index);
      if (file.sha256 !== sha256) {
        const problem = `${path} changed while it was being imported.`;
        throw new BeamrigError({ code: 'FILE_CHANGED', problem, cure: 'Import it again once it is finished.' });
      }
      for (const [row, run] of places[index].entries()) {
        await checkpoint();
        const records = file.recordsOf(row, (bytes) => writer.reserve(bytes));
        for (const warning of records.warnings ?? []) {
          if (!warnings.some(({ message }) => message === warning.message)) await warn(warning);
        }
        captures += await writeRun(writer, run, records, truth);
        runs++;
      }
    }
  } catch (error) {
    if (!(error instanceof Interrupted)) {
      await writer.finish('failed', messageOf(error));
      throw error;
    }
    status = 'interrupted';
  }
  await writer.finish(status);
  return {
    ...{ campaign: writer.campaign, name, status, runs, captures },
    parameters: sweptKeys(points),
    measured: start.metrics.map((metric) => metric.name),
    droppedRows: files.reduce((sum, file) => sum + file.droppedRows, 0),
    warnings: [...warnings, ...logWarnings],
  };
}

/** Puts V2.s2p before V10.s2p, where the names give parameters. */
function byNamedValues(a: Outline, b: Outline): number {
  const differences = Object.keys(a.named).map((key) => Number(a.named[key]) - Number(b.named[key]));
  return differences.find(Boolean) ?? 0;
}

function nameFor([{ path, parts }, ...others]: readonly Outline[]): string {
  return others.length > 0 || parts ? basename(dirname(path)) || IMPORT : basename(path, extname(path));
}

/** Rows with equal parameters are trials at one point. */
function placeRuns(
  files: readonly Outline[],
  { fileName }: ImportSettings,
): { points: JsonObject[]; places: RunId[][] } {
  const namesDiffer = new Set(files.map(({ path }) => basename(path))).size === files.length;
  const points: JsonObject[] = [];
  const latest = new Map<string, RunId>();
  const place = (params: JsonObject): RunId => {
    const key = JSON.stringify(params);
    const earlier = latest.get(key);
    const run = earlier ? { ...earlier, trial: earlier.trial + 1 } : { point: points.push(params) - 1, trial: 0 };
    latest.set(key, run);
    return run;
  };
  const places = files.map(({ path, named, params }) => {
    const origin = files.length > 1 && fileName === undefined ? { file: namesDiffer ? basename(path) : path } : {};
    const shared = { ...origin, ...named };
    return params.map(Object.keys(shared).length > 0 ? (own) => place({ ...shared, ...own }) : place);
  });
  return { points, places };
}

function describeImport(
  name: string,
  files: readonly Outline[],
  points: readonly JsonObject[],
  runs: readonly RunId[],
  settings: ImportSettings,
): CampaignStart {
  const { variable, join, elementAxis, conjugate } = settings;
  const setup: ImportSetup = { variable, join, elementAxis, conjugate, settings: settings.settings };
  const sources = files
    .flatMap((file) => file.parts ?? [file])
    .map(({ path, sha256, instrument }) => ({
      path,
      sha256,
      ...(Object.keys(instrument).length > 0 && { instrument }),
    }));
  const phases = new Set(files.flatMap(({ phaseNames = [] }) => phaseNames));
  return {
    name,
    source: 'imported',
    experiment: { name, procedure: IMPORT, files: sources, settings: settings as JsonObject },
    rig: {},
    devices: {},
    software: { beamrig: version, node: process.versions.node, plugins: [] },
    points: points.map((params) => ({ params, setup })),
    trials: runs.reduce((most, { trial }) => Math.max(most, trial + 1), 1),
    runs: runs.length,
    metrics: [...new Set(files.flatMap(({ metricNames }) => metricNames))].map((metric) =>
      describeMeasured(metric, phases.has(metric)),
    ),
  };
}

function describeMeasured(name: string, isPhase: boolean): MetricDescription {
  const [, quantity = name, unit] = /^(.+?)(Dbm|Dbi|Dbfs|Db|Deg|Hz)$/.exec(name) ?? [];
  const shown = { Dbm: 'dBm', Dbi: 'dBi', Dbfs: 'dBFS', Db: 'dB', Deg: '°' }[unit] ?? unit;
  const words = quantity.replace(/(?<=[a-z\d])[A-Z](?=[a-z])/g, (initial) => ` ${initial.toLowerCase()}`);
  const isLevel = unit?.startsWith('Db') || splitUnit(name).unit === 'dB';
  const statistic = isLevel ? 'powerMean' : isPhase ? 'phaseMean' : 'mean';
  return {
    name,
    title: unit ? `${words[0].toUpperCase()}${words.slice(1)} (${shown})` : name,
    statistics: [statistic],
    axis: 'linear',
  };
}

/** @returns the number of captures */
async function writeRun(
  sink: RunSink,
  run: RunId,
  { captures, metrics }: ImportedRecords,
  truth?: string,
): Promise<number> {
  await sink.write({ type: 'run-start', run });
  const hashes = captures.map(({ data }) => sha256Hex(data));
  for (const [seq, capture] of captures.entries()) {
    const sha256 = hashes[seq];
    await sink.write({ type: 'capture', run, capture: { timeS: 0, ...capture, seq, sha256, device: IMPORT } });
  }
  const end = {
    status: 'done',
    captures: captures.length,
    digest: sha256Hex(hashes.join('')),
    truth,
    metrics,
  } as const;
  await sink.write({ type: 'run-end', run, end: { ...end, estimates: [] } });
  return captures.length;
}
