import { sizeOf } from '../../core/arrays.js';
import type { Json } from '../../core/json.js';
import { SAMPLE_TYPES, storedNumbers } from '../../core/samples.js';
import { csvLine, type CsvCell } from '../../formats/csv-line.js';
import type { Snapshot } from '../snapshot.js';
import { sweptKeys } from '../sweep-keys.js';
import { tuningOf } from './groups.js';

const RUN_COLUMNS = ['run', 'point', 'trial', 'status'];
const CAPTURE_COLUMNS = ['seq', 'device', 'tag', 'time_s', 'carrier_hz', 'span_hz', 'sample_rate_hz', 'scale', 'unit'];
const SAMPLE_COLUMNS = ['channel', 'sample', 're', 'im', 'state'];
const METRIC_COLUMNS = ['estimator', 'metric', 'value', 'weight', 'error'];

const cellOf = (value?: Json): CsvCell => (typeof value === 'object' && value !== null ? JSON.stringify(value) : value);

/** The header, with a column for each swept key between the run's and the given ones, and each point's cells. */
function sweptColumns(
  { campaign }: Snapshot,
  others: readonly string[],
): { header: string; at: (point: number) => CsvCell[] } {
  const keys = sweptKeys(campaign.points);
  const titles = keys.map((key) => ([...RUN_COLUMNS, ...others].includes(key) ? `params.${key}` : key));
  return {
    header: csvLine([...RUN_COLUMNS, ...titles, ...others]),
    at: (point) => keys.map((key) => cellOf(campaign.points[point][key])),
  };
}

/** A row for each sample. A state can be longer than all of its samples, so only a capture's first row has it. */
export function* samplesCsv(snapshot: Snapshot): Generator<string> {
  const swept = sweptColumns(snapshot, [...CAPTURE_COLUMNS, ...SAMPLE_COLUMNS]);
  yield swept.header;
  for (const capture of snapshot.captures()) {
    const { run, point, trial, runStatus, seq, device, tag, timeS, dtype, shape, scale, unit } = capture;
    const tuning = ['carrierHz', 'spanHz', 'sampleRateHz'].map((key) => tuningOf(snapshot, capture, key));
    const cells = [run, point, trial, runStatus, ...swept.at(point), seq, device, tag, timeS, ...tuning, scale, unit];
    const start = csvLine(cells).slice(0, -1);
    const numbers = storedNumbers({ ...capture, data: snapshot.samples(capture.id) });
    const perChannel = sizeOf(shape.length > 1 ? shape.slice(1) : shape);
    for (let i = 0, size = sizeOf(shape); i < size; i++) {
      const value = SAMPLE_TYPES[dtype].complex ? `${numbers[2 * i]},${numbers[2 * i + 1]}` : `${numbers[i]},`;
      const end = i === 0 ? csvLine([snapshot.documentText(capture.stateId)]) : '\n';
      yield `${start},${Math.floor(i / perChannel)},${i % perChannel},${value},${end}`;
    }
  }
}

/** A row for each run, estimator and metric. */
export function* metricsCsv(snapshot: Snapshot): Generator<string> {
  const swept = sweptColumns(snapshot, METRIC_COLUMNS);
  yield swept.header;
  const rows = snapshot.rows<Record<string, CsvCell>>(
    `SELECT id AS run, point, trial, status, estimator, name AS metric, value, weight, m.error
     FROM runs JOIN stored_metrics m ON id = run_id WHERE campaign_id = ? ORDER BY point, trial, seq`,
  );
  for (const row of rows) {
    const cellsOf = (columns: readonly string[]): CsvCell[] => columns.map((name) => row[name]);
    yield csvLine([...cellsOf(RUN_COLUMNS), ...swept.at(Number(row.point)), ...cellsOf(METRIC_COLUMNS)]);
  }
}
