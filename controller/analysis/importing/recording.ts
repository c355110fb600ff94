import { InputError } from '../../../core/errors.js';
import { MAX_CAPTURE_BYTES } from '../../../core/samples.js';
import { formatBytes } from '../../../formats/limits.js';
import type { ArrayFile } from '../../../formats/read.js';
import { captureOf, IMPORT, type ImportedRuns } from './imported.js';

/** One run, with a capture for each array. The file's single numbers are its parameters too, for SQL to find. */
export function recordingRuns({ arrays }: ArrayFile, path: string): ImportedRuns {
  const entries = Object.entries(arrays);
  const captures = entries.map(([name, array]) => {
    const { carrierHz, sampleRateHz } = array;
    const known = carrierHz !== undefined || sampleRateHz !== undefined;
    return captureOf(name, array, known ? { [IMPORT]: { receiver: { carrierHz, sampleRateHz } } } : {});
  });
  const large = captures.find(({ data }) => data.length > MAX_CAPTURE_BYTES);
  if (large) {
    const limit = `the limit for one capture is ${formatBytes(MAX_CAPTURE_BYTES)}`;
    throw new InputError({
      code: 'FILE_PAST_LIMIT',
      problem: `${path} holds ${formatBytes(large.data.length)} in "${large.tag}", and ${limit}.`,
      cure: 'Split it into several arrays or files.',
    });
  }
  const scalars = entries.filter(([, { kind, data }]) => kind === 'real' && data.length === 1);
  const params = Object.fromEntries(scalars.map(([name, { data }]) => [name, data[0]]));
  return { params: [params], metricNames: [], recordsOf: () => ({ captures, metrics: [] }) };
}
