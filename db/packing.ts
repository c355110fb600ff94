/** Gathers records into batches for the log's thread, since a message costs as much as dozens of small captures. */
import { deserialize, serialize } from 'node:v8';
import { toJsonText } from '../core/json.js';
import { byContent } from '../core/memo.js';
import type { Batch, BatchContents, Entry, PackedEnd, Series } from './messages.js';
import type { CaptureRecord, LogRecord, MetricRecord, RunEnd, RunId } from './records.js';
import { SampleBlocks } from './sample-blocks.js';

/** How long a record may wait for others. */
export const GATHER_MS = 20;
const FULL_BYTES = 1 << 19;
const RECORD_OVERHEAD_BYTES = 256;

/** SQLite would store a NaN as NULL, and say nothing. */
function faultOf({ name, value, weight = 1, error }: MetricRecord): string | undefined {
  if (error !== undefined) return error;
  if (!Number.isFinite(value)) return `${name} came out as ${value}, not a finite number.`;
  return Number.isFinite(weight) && weight >= 0 ? undefined : `The weight of ${name} came out as ${weight}.`;
}

export const SCORE_COLUMNS = 5;

/** A metric's estimator, name, value, weight and error. */
export function scoreColumns(metric: MetricRecord): unknown[] {
  const { estimator, name, value, weight = 1 } = metric;
  const fault = faultOf(metric);
  return fault === undefined ? [estimator, name, value, weight, null] : [estimator, name, null, null, fault];
}

function packEnd({ status, error, captures, digest, truth, estimates, metrics, reference }: RunEnd): PackedEnd {
  const scores: unknown[] = [];
  for (const metric of metrics) scores.push(...scoreColumns(metric));
  return { status, error, captures, digest, truth, estimates, scores, reference };
}

function continues(series: Series, run: RunId, { device, tag, dtype, shape, scale, unit }: CaptureRecord): boolean {
  return (
    series.run.point === run.point &&
    series.run.trial === run.trial &&
    series.device === device &&
    series.tag === tag &&
    series.dtype === dtype &&
    series.scale === scale &&
    series.unit === unit &&
    series.shape.length === shape.length &&
    series.shape.every((length, axis) => length === shape[axis])
  );
}

export class Packer {
  readonly samples = new SampleBlocks();
  private entries: Entry[] = [];
  private readonly states = new Map<string, number>();
  /** A sweep comes back to the same states in every run. */
  private readonly stateText = byContent(toJsonText);
  private bytes = 0;
  private timer?: NodeJS.Timeout;

  /** @param post is given each batch once it is full, has waited long enough, or is flushed */
  constructor(private readonly post: (batch: Batch) => void) {}

  add(record: LogRecord): void {
    if (record.type === 'capture') this.addCapture(record.run, record.capture);
    else if (record.type === 'metric') this.addMetric(record.run, record.metric);
    else if (record.type === 'run-end') this.addEnd(record.run, record.end);
    else if (record.type === 'run-start') this.entries.push({ type: record.type, run: record.run, atMs: Date.now() });
    else this.entries.push({ ...record, atMs: Date.now() });
    this.bytes += RECORD_OVERHEAD_BYTES;
    if (this.bytes >= FULL_BYTES) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), GATHER_MS);
  }

  flush(): void {
    if (this.entries.length === 0) return;
    const contents: BatchContents = { entries: this.entries, states: [...this.states.keys()] };
    const start = this.samples.bytes;
    this.samples.add(serialize(contents));
    const batch = { contents: { start, end: this.samples.bytes }, samples: this.samples.take(), bytes: this.bytes };
    clearTimeout(this.timer);
    this.timer = undefined;
    this.entries = [];
    this.states.clear();
    this.bytes = 0;
    this.post(batch);
  }

  private addCapture(run: RunId, capture: CaptureRecord): void {
    const series = this.seriesFor(run, capture);
    series.seqs.push(capture.seq);
    series.timesS.push(capture.timeS);
    series.hashes.push(capture.sha256);
    series.states.push(this.stateIndex(this.stateText(capture.state)));
    this.samples.add(capture.data);
    series.offsets.push(this.samples.bytes);
    this.bytes += capture.data.length;
  }

  private seriesFor(run: RunId, capture: CaptureRecord): Series {
    const last = this.entries.at(-1);
    if (last?.type === 'captures' && continues(last, run, capture)) return last;
    const { device, tag, dtype, shape, scale, unit } = capture;
    const series: Series = {
      type: 'captures',
      run,
      device,
      tag,
      dtype,
      shape,
      scale,
      unit,
      seqs: [],
      timesS: [],
      hashes: [],
      states: [],
      offsets: [this.samples.bytes],
    };
    this.entries.push(series);
    return series;
  }

  private stateIndex(text: string): number {
    const known = this.states.get(text);
    if (known !== undefined) return known;
    this.bytes += text.length;
    return this.states.set(text, this.states.size).size - 1;
  }

  private addMetric(run: RunId, metric: MetricRecord): void {
    this.entries.push({ type: 'metric', run, score: scoreColumns(metric) });
  }

  private addEnd(run: RunId, end: RunEnd): void {
    this.entries.push({ type: 'run-end', run, atMs: Date.now(), end: packEnd(end) });
    this.bytes += (end.truth?.length ?? 0) + (RECORD_OVERHEAD_BYTES / 4) * end.metrics.length;
    for (const { result } of end.estimates) this.bytes += result?.length ?? 0;
  }
}

export function unpack({ contents: { start, end }, samples }: Batch): BatchContents {
  return deserialize(new Uint8Array(samples, start, end - start)) as BatchContents;
}
