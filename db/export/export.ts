import { createReadStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MAX_MAT_VARIABLE_BYTES, writeMat } from '../../formats/writers/mat.js';
import { writeNpz } from '../../formats/writers/npz.js';
import { inBlocks } from '../../formats/writers/output.js';
import { writeSigmf } from '../../formats/writers/sigmf.js';
import type { CampaignReference } from '../log.js';
import { Snapshot } from '../snapshot.js';
import { campaignArrays } from './arrays.js';
import { copyCampaign } from './copy.js';
import { metricsCsv, samplesCsv } from './csv.js';
import { campaignRecordings } from './sigmf.js';

export const EXPORT_FORMATS = ['csv', 'npz', 'mat', 'sigmf', 'db'] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ChunkOptions {
  /** For CSV: the metrics in place of the samples. A campaign without captures always gives those. */
  readonly metrics?: boolean;
}

/** The bytes of any export but a log. Each piece is made only when it is asked for. */
export function exportChunks(
  snapshot: Snapshot,
  format: Exclude<ExportFormat, 'db'>,
  { metrics }: ChunkOptions = {},
): Iterable<Uint8Array> {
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
      return inBlocks(writeSigmf(campaignRecordings(snapshot)));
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
    yield* format === 'db' ? streamCopy(snapshot) : exportChunks(snapshot, format, options);
  } finally {
    snapshot.close();
  }
}

/** SQLite cannot write to a stream. */
async function* streamCopy(snapshot: Snapshot): AsyncGenerator<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), 'beamrig-export-'));
  try {
    await copyCampaign(snapshot, join(folder, 'campaign.db'));
    yield* createReadStream(join(folder, 'campaign.db'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
