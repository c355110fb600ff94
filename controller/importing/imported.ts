import type { NumericArray } from '../../core/arrays.js';
import type { JsonObject } from '../../core/json.js';
import { bytesOf, type RawSamples } from '../../core/samples.js';
import type { MetricRecord } from '../../db/records.js';
import type { ImportSettings } from './settings.js';

/** What an imported campaign has in place of a procedure's name, and of a device's. */
export const IMPORT = 'import';

/** What is logged with each point, for estimators that come later. */
export type ImportSetup = Pick<ImportSettings, 'variable' | 'elementAxis' | 'conjugate' | 'settings'>;

export interface ImportedCapture extends RawSamples {
  readonly tag: string;
  readonly state: JsonObject;
}

/** The runs in one file. */
export interface ImportedRuns {
  readonly params: readonly JsonObject[];
  readonly metricNames: readonly string[];
  readonly recordsOf: (index: number) => { captures: ImportedCapture[]; metrics: MetricRecord[] };
}

/** An array as a capture, in single precision where it was that. */
export function captureOf(tag: string, array: NumericArray & { dtype?: string }, state = {}): ImportedCapture {
  const single = array.dtype === 'complex64';
  const dtype = single ? 'cf32_le' : array.kind === 'complex' ? 'cf64_le' : 'rf64_le';
  const data = bytesOf(single ? new Float32Array(array.data) : array.data);
  return { tag, state, dtype, shape: array.shape, scale: 1, unit: /dbm$/i.test(tag) ? 'dBm' : '', data };
}
