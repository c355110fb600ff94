import type { Warning } from '../../core/errors.js';
import { Contents } from '../contents.js';
import { formatBytes, MAX_TRACE_BYTES } from '../limits.js';
import { loadFile } from '../load.js';
import { parseArrays } from '../read.js';
import { isDeepMimo, readDeepMimo } from './deepmimo.js';
import { isInsite, readInsite } from './insite.js';
import { isNistQd, readNistQd } from './nist-qd.js';
import { readSionna, resemblesSionna } from './sionna.js';
import type { Trace, TraceSource } from './trace.js';

export interface TraceFile extends Trace {
  readonly warnings: readonly Warning[];
}

/** Whether a file is a tracer's own. Sionna has no format: see `isSionna`. */
export function isTracerFile(bytes: Buffer, path: string): boolean {
  return isDeepMimo(path) || isNistQd(bytes) || isInsite(bytes, path);
}

/** The links of a ray tracer's output, with what the files beside it add. */
export async function readTrace(
  path: string,
  { load = loadFile, carrierHz }: Partial<Pick<TraceSource, 'load' | 'carrierHz'>> = {},
): Promise<TraceFile> {
  const file = new Contents(path);
  let loadedBytes = 0;
  const loadWithinLimit = async (each: string): Promise<Buffer> => {
    const bytes = await load(each);
    loadedBytes += bytes.length;
    if (loadedBytes <= MAX_TRACE_BYTES) return bytes;
    throw file.pastLimit(`and the files that belong with it exceed the limit of ${formatBytes(MAX_TRACE_BYTES)}.`);
  };
  const trace = await parseTrace({ bytes: await loadWithinLimit(path), file, load: loadWithinLimit, carrierHz });
  return { ...trace, warnings: file.finish().warnings };
}

async function parseTrace(source: TraceSource): Promise<Trace> {
  const { bytes, file } = source;
  if (isDeepMimo(file.path)) return readDeepMimo(source);
  if (isNistQd(bytes)) return readNistQd(source);
  if (isInsite(bytes, file.path)) return readInsite(source);
  const { arrays } = await parseArrays(bytes, file.path);
  if (resemblesSionna(arrays)) return readSionna(arrays, file);
  const cure =
    "Give NIST's qdOutput.json, a .paths file of Wireless InSite, a power_… file of DeepMIMO v4, or Sionna's arrays.";
  throw file.refusal('FORMAT_NOT_READ', 'holds no ray-traced paths that beamrig reads.', cure);
}
