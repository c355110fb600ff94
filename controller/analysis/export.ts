import { existsSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { BeamrigError, InputError, type Warning } from '../../core/errors.js';
import { DEFAULT_LOG } from '../../db/connection.js';
import { ifLogError } from '../../db/errors.js';
import { EXPORT_FORMATS, writeExport, type ChunkOptions, type ExportFormat } from '../../db/export/export.js';
import { resultOutputs } from '../../db/export/result.js';
import type { CampaignReference } from '../../db/log.js';
import type { CampaignStatus } from '../../db/records.js';
import { Snapshot } from '../../db/snapshot.js';
import { writeChunks, writeWhole } from '../../formats/writers/file.js';
import { writeMat } from '../../formats/writers/mat.js';
import { writeNpz } from '../../formats/writers/npz.js';

export interface ExportOptions extends ChunkOptions {
  /** The log; by default `beamrig.db`. */
  readonly db?: string;
  readonly force?: boolean;
  /** The id of the only run to export. */
  readonly run?: number;
  /** Exports the arrays that this estimator would be given in each run, in place of the captures. */
  readonly inputs?: string;
  /** For that estimator. */
  readonly settings?: Readonly<Record<string, unknown>>;
  /** Exports this estimator's result in one run, with each field as an array of its own. */
  readonly result?: string;
  readonly plugins?: readonly string[];
  readonly signal?: AbortSignal;
}

export interface Exported {
  readonly campaign: number;
  readonly status: CampaignStatus;
  readonly file: string;
  readonly format: ExportFormat;
  readonly bytes: number;
  readonly warnings: readonly Warning[];
}

const refusal = (problem: string, cure: string): InputError => new InputError({ code: 'BAD_EXPORT', problem, cure });

/** Writes a campaign to a file, in the format that its extension names. */
export async function exportCampaign(
  campaign: CampaignReference,
  file: string,
  options: ExportOptions = {},
): Promise<Exported> {
  const { db = DEFAULT_LOG, force = false, signal } = options;
  const format = formatOf(file, options);
  const snapshot = new Snapshot(db, campaign, options.run);
  const { warnings } = snapshot;
  try {
    if (force) spareLogs(file, db);
    await writeWhole(file, force, async (draft) => {
      if (options.result !== undefined) {
        return writeChunks(
          draft,
          (format === 'mat' ? writeMat : writeNpz)(resultOutputs(snapshot, options.result)),
          signal,
        );
      }
      if (options.inputs === undefined) return writeExport(snapshot, format, draft, options);
      const { inputChunks } = await import('./reestimating/inputs.js'); // with it come all the parts' catalogs
      const request = { name: options.inputs, settings: options.settings ?? {} };
      const warn = (code: string, message: string): void => void warnings.push({ code, message });
      return writeChunks(
        draft,
        await inputChunks(snapshot, request, format === 'mat' ? 'mat' : 'npz', { ...options, warn }),
        signal,
      );
    });
  } catch (cause) {
    if (!signal?.aborted) throw ifLogError(cause, db, 'read');
    throw new BeamrigError({ code: 'INTERRUPTED', problem: 'The export was stopped.', cure: 'Nothing was written.' });
  } finally {
    snapshot.close();
  }
  const { id, status } = snapshot.campaign;
  return { campaign: id, status, file, format, bytes: statSync(file).size, warnings };
}

function formatOf(file: string, { inputs, result, metrics, run, settings = {} }: ExportOptions): ExportFormat {
  if (inputs !== undefined && result !== undefined)
    throw refusal('--inputs and --result are both given.', 'Leave one out.');
  if (inputs === undefined && Object.keys(settings).length > 0) {
    throw refusal('--set is for the estimator that --inputs names.', 'Name one, or leave --set out.');
  }
  const [what, formats]: [string, readonly ExportFormat[]] =
    (inputs ?? result) !== undefined
      ? [`An estimator's ${result === undefined ? 'inputs' : 'result'}`, ['npz', 'mat']]
      : metrics
        ? ['Metrics alone', ['csv']]
        : run !== undefined
          ? ['One run', EXPORT_FORMATS.filter((name) => name !== 'db')]
          : ['A campaign', EXPORT_FORMATS];
  const format = formats.find((name) => extname(file).toLowerCase() === `.${name}`);
  if (format) return format;
  const endings = formats.map((name) => `.${name}`).join(', ');
  throw refusal(`${what} cannot be exported as ${file}.`, `End the file's name in one of: ${endings}.`);
}

/** SQLite would apply an old log's side files to the new one. */
function spareLogs(file: string, log: string): void {
  // Windows' file numbers do not fit a double, where those of two files could round to one.
  const [target, source] = [file, log].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  if (target && target.ino === source?.ino && target.dev === source.dev) {
    throw refusal(`${file} is the log itself.`, 'Choose another name.');
  }
  if (existsSync(`${file}-wal`))
    throw refusal(`${file} is a log that is in use, or was not closed.`, 'Choose another name.');
}
