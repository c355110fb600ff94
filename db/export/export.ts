import { createReadStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeChunks } from '../../formats/writers/file.js';
import { writeHdf5 } from '../../formats/writers/hdf5.js';
import { MAX_MAT_VARIABLE_BYTES, writeMat } from '../../formats/writers/mat.js';
import { writeNpz } from '../../formats/writers/npz.js';
import { inBlocks } from '../../formats/writers/output.js';
import { writeSigmf } from '../../formats/writers/sigmf.js';
import type { CampaignReference } from '../log.js';
import { Snapshot } from '../snapshot.js';
import { campaignArrays } from './arrays.js';
import { copyCampaign } from './copy.js';
import { metricsCsv, samplesCsv } from './csv.js';
import { campaignAttributes, labelledArrays } from './labelled.js';
import { campaignRecordings } from './sigmf.js';

export const EXPORT_FORMATS = ['csv', 'npz', 'mat', 'sigmf', 'db', 'h5'] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ChunkOptions {
  /** For CSV: the metrics in place of the samples. A campaign without captures always gives those. */
  readonly metrics?: boolean;
}

/** Writes an export to a file that does not exist yet. */
export function writeExport(
  snapshot: Snapshot,
  format: ExportFormat,
  path: string,
  options: ChunkOptions & { readonly signal?: AbortSignal } = {},
): Promise<void> {
  const { signal } = options;
  if (format === 'db') return copyCampaign(snapshot, path, signal);
  if (format === 'h5') return writeHdf5(path, campaignAttributes(snapshot), labelledArrays(snapshot), signal);
  return writeChunks(path, exportChunks(snapshot, format, options), signal);
}

/** Each piece is made only when it is asked for. */
function exportChunks(
  snapshot: Snapshot,
  format: Exclude<ExportFormat, 'db' | 'h5'>,
  { metrics }: ChunkOptions = {},
): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  switch (format) {
    case 'csv': {
      const [anyCapture] = snapshot.captures();
      return inBlocks(metrics || !anyCapture ? metricsCsv(snapshot) : samplesCsv(snapshot));
    }
    case 'npz':
      return inBlocks(writeNpz(campaignArrays(snapshot)));
    case 'mat':
      return inBlocks(writeMat(campaignArrays(snapshot, MAX_MAT_VARIABLE_BYTES)));
    case 'sigmf':
      return writeSigmf(campaignRecordings(snapshot));
  }
}

/** An export for a download. Ending it early closes the log. A refusal is thrown in place of the first piece. */
export async function* streamExport(
  log: string,
  campaign: CampaignReference,
  format: ExportFormat,
  options?: ChunkOptions,
): AsyncGenerator<Uint8Array> {
  const snapshot = new Snapshot(log, campaign);
  try {
    yield* format === 'db' || format === 'h5' ? streamFile(snapshot, format) : exportChunks(snapshot, format, options);
  } finally {
    snapshot.close();
  }
}

/** SQLite and HDF5 cannot write to a stream. */
async function* streamFile(snapshot: Snapshot, format: ExportFormat): AsyncGenerator<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), 'beamrig-export-'));
  try {
    await writeExport(snapshot, format, join(folder, 'campaign'));
    yield* createReadStream(join(folder, 'campaign'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
