import type { Shape } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import type { CampaignListing, Log, Run } from '../../db/log.js';
import { hasBearings, hasMap } from '../charts/directions.js';
import { NOT_SERIES } from '../../db/records.js';
import { pathFields } from '../charts/paths.js';
import { seriesOf } from '../charts/time.js';
import { PAGE_ROWS, type Page } from './campaigns.js';
import { fieldsOf, type Field } from './fields.js';
import { runRows, type RunRow } from './runs.js';

/** The options of `plot`, as a URL carries them. */
export type ChartQuery = Readonly<Record<string, string | number | readonly string[] | undefined>>;

interface Score {
  readonly estimator: string;
  readonly name: string;
  readonly value: number | null;
  readonly error: string | null;
}

interface CaptureRow {
  readonly id: number;
  readonly seq: number;
  readonly device: string;
  readonly tag: string;
  readonly timeS: number | null;
  readonly shape: Shape;
}

export interface RunView {
  readonly campaign: CampaignListing;
  readonly run: RunRow;
  /** The ids of its neighbours, in order of point and trial. */
  readonly previous?: number;
  readonly next?: number;
  readonly charts: readonly ChartQuery[];
  readonly metrics: readonly Score[];
  readonly estimates: readonly {
    readonly estimator: string;
    readonly error: string | null;
    readonly fields: Field[];
  }[];
  readonly truth: readonly Field[];
  readonly captures: Page<CaptureRow>;
}

/** Its maps, its spectra, its constellation, and its paths by two pairs of their numbers. */
export function chartsOfRun(run: Run): ChartQuery[] {
  const [x, y, otherX, otherY] = pathFields(run);
  return [
    ...run.results.map(
      ({ estimator, result }) => hasMap(result) && { kind: 'map', run: run.id, estimators: estimator },
    ),
    run.results.some(({ result }) => result.spectrum) && {
      kind: hasBearings(run) ? 'compass' : 'spectrum',
      run: run.id,
    },
    run.results.some(({ result }) => result.symbols && result.modulation) && { kind: 'constellation', run: run.id },
    y !== undefined && { kind: 'paths', run: run.id, x, y },
    otherY !== undefined && { kind: 'paths', run: run.id, x: otherX, y: otherY },
  ].filter((chart) => chart !== false);
}

export function timeCharts(log: Log, run: number): ChartQuery[] {
  return seriesOf(log, run).map((metric) => ({ kind: 'time', run, metric }));
}

/** The patterns that a surface held for all the captures of a tag: those that were chosen, not those that were tried. */
export function surfaceCharts(log: Log, run: Run): ChartQuery[] {
  const surfaces = log.rows<{ device: string }>(
    `SELECT key AS device FROM campaigns c, json_each(devices) WHERE c.id = ? AND value -> '$.specs.surface' NOT NULL`,
    run.campaign,
  );
  const sql = `SELECT min(id) AS capture FROM (
      SELECT id, tag, state -> ? ->> '$.surface.codes' AS codes FROM captures WHERE run_id = ?
    ) WHERE codes NOT NULL GROUP BY tag HAVING count(DISTINCT codes) = 1 ORDER BY capture`;
  return surfaces.flatMap(({ device }) =>
    log
      .rows<{ capture: number }>(sql, `$."${device}"`, run.id)
      .map(({ capture }) => ({ kind: 'state', capture, device })),
  );
}

function neighbour(log: Log, { campaign, point, trial }: Run, side: '<' | '>'): number | undefined {
  const order = side === '<' ? 'point DESC, trial DESC' : 'point, trial';
  const condition = `campaign_id = ? AND (point, trial) ${side} (?, ?) ORDER BY ${order} LIMIT 1`;
  return runRows(log, condition, campaign, point, trial).at(0)?.id;
}

function capturePage(log: Log, run: number, offset: number): Page<CaptureRow> {
  const [{ total }] = log.rows<{ total: number }>('SELECT count(*) AS total FROM captures WHERE run_id = ?', run);
  const sql =
    'SELECT id, seq, device, tag, time AS timeS, shape FROM captures WHERE run_id = ? ORDER BY seq LIMIT ? OFFSET ?';
  const rows = log
    .rows<Omit<CaptureRow, 'shape'> & { shape: string }>(sql, run, PAGE_ROWS, offset)
    .map((row) => ({ ...row, shape: JSON.parse(row.shape) as Shape }));
  return { total, offset, size: PAGE_ROWS, rows };
}

export function runView(log: Log, id: number, captureOffset: number): RunView {
  const run = log.run(id);
  if (!run) {
    const cure = 'A run that was measured again has a new id.';
    throw new InputError({ code: 'UNKNOWN_RUN', problem: `There is no run ${id}.`, cure });
  }
  const outcomes = log.rows<Pick<Score, 'estimator' | 'error'>>(
    'SELECT estimator, error FROM estimates WHERE run_id = ?',
    id,
  );
  const resultOf = (estimator: string): JsonObject =>
    run.results.find((one) => one.estimator === estimator)?.result ?? {};
  return {
    campaign: log.listing(run.campaign),
    run: runRows(log, 'id = ?', id)[0],
    previous: neighbour(log, run, '<'),
    next: neighbour(log, run, '>'),
    charts: [...timeCharts(log, id), ...chartsOfRun(run), ...surfaceCharts(log, run)],
    metrics: log.rows<Score>(
      `SELECT estimator, name, value, error FROM metrics WHERE run_id = ? AND ${NOT_SERIES}`,
      id,
    ),
    estimates: outcomes.map((outcome) => ({ ...outcome, fields: fieldsOf(resultOf(outcome.estimator)) })),
    truth: fieldsOf(run.truth),
    captures: capturePage(log, id, captureOffset),
  };
}
