import { range, sizeOf } from '../../../core/arrays.js';
import { InputError, type Warning } from '../../../core/errors.js';
import { byteLengthOf, MAX_CAPTURE_BYTES, storedNumbers } from '../../../core/samples.js';
import { badSetting } from '../../../core/validation.js';
import { formatBytes, MAX_IMPORTED_RUNS } from '../../../formats/limits.js';
import type { ArrayFile, StoredArray } from '../../../formats/read.js';
import type { StreamedRecording } from '../../../formats/streamed-recording.js';
import { captureOf, IMPORT, type Allocate, type ImportedCapture, type ImportedRuns } from './imported.js';

/** The most that a capture takes when a recording is cut unasked. */
const CUT_CAPTURE_BYTES = 1 << 22;

/** One run, with a capture for each array. The file's single numbers are its parameters too, for SQL to find. */
export function recordingRuns({ arrays }: ArrayFile, path: string): ImportedRuns {
  const entries = Object.entries(arrays);
  const captures = entries.map(([name, array]) => tunedCapture(name, array));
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

/** One run if a capture can hold the recording. Otherwise its pieces are the trials of one point, in order. */
export function streamedRuns(
  recording: StreamedRecording,
  captureSamples?: number,
): ImportedRuns & { warnings: Warning[] } {
  const { path, name, channels, samples } = recording;
  const sampleBytes = byteLengthOf(tunedCapture(name, recording.read(0, 1)).dtype, [channels]);
  const most = Math.floor(MAX_CAPTURE_BYTES / sampleBytes);
  const usual = samples <= most ? samples : Math.ceil(CUT_CAPTURE_BYTES / sampleBytes);
  const length = Math.min(captureSamples ?? usual, samples);
  const runs = Math.ceil(samples / length);
  if (length > most || runs > MAX_IMPORTED_RUNS) {
    const limits = `The limits are ${formatBytes(MAX_CAPTURE_BYTES)} a capture and ${MAX_IMPORTED_RUNS} runs`;
    const cure = `${limits}: set it from ${Math.ceil(samples / MAX_IMPORTED_RUNS)} to ${most}.`;
    throw badSetting(['captureSamples'], `is ${length}, for ${samples} samples.`, cure);
  }
  const warnings = [...recording.warnings];
  if (runs > 1 && captureSamples === undefined) {
    const outcome = `so it is cut into ${runs} runs of up to ${length} samples. To choose their length, set captureSamples.`;
    warnings.push({ code: 'RECORDING_CUT', message: `${path} is too long for one capture, ${outcome}` });
  }
  return {
    params: range(runs).map(() => ({})),
    metricNames: [],
    warnings,
    recordsOf: (run, allocate = (bytes) => new Uint8Array(bytes)) => ({
      captures: [pieceOf(recording, run * length, Math.min(length, samples - run * length), allocate)],
      metrics: [],
      warnings: recording.warnings,
    }),
  };
}

/** Filled block by block, since in double precision it would take several times its size. */
function pieceOf(recording: StreamedRecording, first: number, count: number, allocate: Allocate): ImportedCapture {
  const { name, timeAxis } = recording;
  const opening = recording.read(first, 1);
  const [form, shape] = [tunedCapture(name, opening), recording.shape.with(timeAxis, count)];
  const timeS = opening.sampleRateHz ? first / opening.sampleRateHz : 0;
  const capture = { ...form, shape, timeS, data: allocate(byteLengthOf(form.dtype, shape)) };
  const [values, rows] = [storedNumbers(capture), sizeOf(shape.slice(0, timeAxis))];
  let filled = 0;
  for (const { data } of recording.blocks(first, first + count)) {
    const width = data.length / rows;
    for (let row = 0; row < rows; row++) {
      values.set(data.subarray(row * width, (row + 1) * width), (row * values.length) / rows + filled);
    }
    filled += width;
  }
  return capture;
}

function tunedCapture(name: string, array: StoredArray): ImportedCapture {
  const { carrierHz, sampleRateHz } = array;
  const known = carrierHz !== undefined || sampleRateHz !== undefined;
  return captureOf(name, array, known ? { [IMPORT]: { receiver: { carrierHz, sampleRateHz } } } : {});
}
