import type { NumericArray } from '../../../core/arrays.js';
import type { Warning } from '../../../core/errors.js';
import type { JsonObject } from '../../../core/json.js';
import { bytesOf, type RawSamples } from '../../../core/samples.js';
import type { CampaignStatus, MetricRecord } from '../../../db/records.js';
import type { ImportSettings } from './settings.js';

/** What an imported campaign has in place of a procedure's name, and of a device's. */
export const IMPORT = 'import';

export interface ImportOptions {
  /** The log; by default `beamrig.db`. */
  readonly db?: string;
  /** By default the file's, or with `together` its folder's. */
  readonly name?: string;
  /** One campaign for all the files, in place of one each. */
  readonly together?: boolean;
  readonly settings?: Readonly<Record<string, unknown>>;
  readonly signal?: AbortSignal;
}

export interface ImportedCampaign {
  readonly campaign: number;
  readonly name: string;
  readonly status: CampaignStatus;
  readonly runs: number;
  readonly captures: number;
  /** The names in each run's `params`, and those of its metrics. */
  readonly parameters: readonly string[];
  readonly measured: readonly string[];
  readonly droppedRows: number;
  readonly warnings: readonly Warning[];
}

/** What is logged with each point, for estimators that come later. */
export type ImportSetup = Pick<ImportSettings, 'variable' | 'join' | 'elementAxis' | 'conjugate' | 'settings'>;

export interface ImportedCapture extends RawSamples {
  readonly tag: string;
  readonly state: JsonObject;
  /** From the start of the recording that it was cut from. */
  readonly timeS?: number;
}

/** The runs in one file. */
export interface ImportedRuns {
  readonly params: readonly JsonObject[];
  readonly metricNames: readonly string[];
  /** The metrics that are phases in degrees. */
  readonly phaseNames?: readonly string[];
  /** @param allocate gives the memory for samples that are read only now */
  readonly recordsOf: (index: number, allocate?: Allocate) => ImportedRecords;
}

export type Allocate = (bytes: number) => Uint8Array;

export interface ImportedRecords {
  readonly captures: readonly ImportedCapture[];
  readonly metrics: readonly MetricRecord[];
  /** What has come to light in the samples so far, where they are read only now. */
  readonly warnings?: readonly Warning[];
}

/** An array as a capture, in single precision where it was that. */
export function captureOf(tag: string, array: NumericArray & { dtype?: string }, state = {}): ImportedCapture {
  const single = array.dtype === 'complex64';
  const dtype = single ? 'cf32_le' : array.kind === 'complex' ? 'cf64_le' : 'rf64_le';
  const data = bytesOf(single ? new Float32Array(array.data) : array.data);
  return { tag, state, dtype, shape: array.shape, scale: 1, unit: /dbm$/i.test(tag) ? 'dBm' : '', data };
}
