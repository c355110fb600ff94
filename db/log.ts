import type { Database } from 'better-sqlite3';
import { InputError, type Warn } from '../core/errors.js';
import type { JsonObject } from '../core/json.js';
import { suggestName } from '../core/names.js';
import { DEFAULT_LOG, disconnect, openForReading } from './connection.js';
import { ifLogError } from './errors.js';
import { FACTS, listCampaigns, listingOf, type CampaignFilter } from './listing.js';
import { runQuery, type QueryRows, type SqlValue } from './query.js';
import type { RunId } from './records.js';
import type { Campaign, CampaignListing, CampaignSummary, Capture, Run } from './results.js';
import { readScores, summarise, type Scores } from './summary.js';

export type { CampaignFilter } from './listing.js';
export type * from './results.js';

/** An id, a name (which stands for its newest campaign) or `latest`. */
export type CampaignReference = number | string;

export type SqlRow = Record<string, SqlValue>;

export interface LogOptions {
  /** The log's path. By default `beamrig.db`. */
  readonly db?: string;
}

const DOCUMENTS = ['metrics', 'experiment', 'rig', 'devices', 'software'];
const MAX_RUNS_SEARCHED = 200;

const parse = (json: SqlValue): JsonObject => (typeof json === 'string' ? (JSON.parse(json) as JsonObject) : {});

/** @param where the options, or the path that a deprecated form takes in their place @internal */
export function logPath(where: LogOptions | string = {}): string {
  return typeof where === 'string' ? where : (where.db ?? DEFAULT_LOG);
}

/** Reads a log, also while campaigns are being written to it. */
export class Log {
  static open(options?: LogOptions): Log;
  /** @deprecated Use `Log.open({ db })`. */
  static open(path: string): Log;
  static open(where?: LogOptions | string): Log {
    const path = logPath(where);
    return new Log(openForReading(path), path);
  }

  /** Opens a log for one reading, in which it holds still, and closes it again. */
  static read<Result>(options: LogOptions, reading: (log: Log) => Result): Result;
  /** @deprecated Use `Log.read({ db }, reading)`. */
  static read<Result>(path: string, reading: (log: Log) => Result): Result;
  static read<Result>(where: LogOptions | string, reading: (log: Log) => Result): Result {
    const log = Log.open({ db: logPath(where) });
    try {
      return log.atOneMoment(() => reading(log));
    } finally {
      log.close();
    }
  }

  private constructor(
    private readonly db: Database,
    readonly path: string,
  ) {}

  /** Oldest first. `warn` hears of what the search could not read. */
  campaigns(filter: CampaignFilter = {}, warn?: Warn): CampaignListing[] {
    return this.atOneMoment(() => listCampaigns(this.db, filter, warn));
  }

  campaign(reference: CampaignReference = 'latest'): Campaign {
    const id = this.campaignId(reference);
    const select = this.db.prepare(`SELECT ${FACTS}, trials, ${DOCUMENTS.join()} FROM campaigns WHERE id = ?`);
    const row = select.get(id) as SqlRow;
    const documents = Object.fromEntries(DOCUMENTS.map((name) => [name, parse(row[name])]));
    const points = this.column('SELECT params FROM stored_points WHERE campaign_id = ? ORDER BY point', id).map(parse);
    return { ...row, ...documents, points } as unknown as Campaign;
  }

  /** @internal */
  listing(reference: CampaignReference): CampaignListing {
    return listingOf(this.db, this.campaignId(reference));
  }

  /** @internal */
  campaignId(reference: CampaignReference): number {
    const exact = /^\d+$/.test(String(reference)) ? Number(reference) : null;
    const [id] = this.column('SELECT id FROM stored_campaigns WHERE id = ?', exact);
    return typeof id === 'number' ? id : this.newestNamed(String(reference));
  }

  summary(reference?: CampaignReference): CampaignSummary {
    return this.atOneMoment(() => this.summaryOf(this.campaign(reference)));
  }

  /** It has rows for as many points as the given campaign lists. @internal */
  summaryOf(campaign: Campaign): CampaignSummary {
    return summarise(this.db, campaign);
  }

  /** The values behind the summary: each run's for one metric, by point and estimator. @internal */
  scores(campaign: number, metric: string, points: Iterable<number>): Scores[] {
    return [...readScores(this.db, campaign, points, metric)];
  }

  /** The labels of a campaign's estimators, in the experiment's order. @internal */
  estimators(campaign: number): string[] {
    return this.column(
      `SELECT estimator FROM stored_estimates WHERE run_id = (
         SELECT id FROM runs WHERE campaign_id = ? AND status = 'done' ORDER BY point, trial LIMIT 1
       ) ORDER BY id`,
      campaign,
    ).map(String);
  }

  run(id: number): Run | undefined {
    const columns = 'id, campaign_id AS campaign, point, trial, params, status, error, truth';
    const [row] = this.rows(`SELECT ${columns} FROM runs WHERE id = ?`, id);
    if (!row) return undefined;
    const sql = 'SELECT estimator, result FROM stored_estimates WHERE run_id = ? AND result NOT NULL ORDER BY id';
    const results = this.rows(sql, id).map(({ estimator, result }) => ({ estimator, result: parse(result) }));
    return { ...row, params: parse(row.params), truth: parse(row.truth), results } as unknown as Run;
  }

  /** Refuses the id of a run that is not the campaign's. @internal */
  runOf(campaign: number, id: number): Run {
    const run = this.run(id);
    if (run?.campaign === campaign) return run;
    const cure = run
      ? `It belongs to campaign ${run.campaign}.`
      : `See its runs with: beamrig query "SELECT id, params, trial FROM runs WHERE campaign_id = ${campaign}"`;
    throw new InputError({ code: 'UNKNOWN_RUN', problem: `Campaign ${campaign} has no run ${id}.`, cure });
  }

  /** @internal */
  runAt(campaign: number, { point, trial }: RunId): Run | undefined {
    const sql = 'SELECT id FROM runs WHERE campaign_id = ? AND point = ? AND trial = ?';
    const [id] = this.column(sql, campaign, point, trial);
    return typeof id === 'number' ? this.run(id) : undefined;
  }

  /** A run in which an estimator's result has the given field: if it can be, the first at the last point. @internal */
  lastRunWith(campaign: number, field: string): Run | undefined {
    const [id] = this.column(
      `SELECT run_id FROM (
         SELECT id AS run_id FROM runs WHERE campaign_id = ? AND status = 'done' ORDER BY point DESC, trial LIMIT ?
       ) CROSS JOIN stored_estimates USING (run_id) WHERE json_type(result, '$.' || ?) NOT NULL LIMIT 1`,
      campaign,
      MAX_RUNS_SEARCHED,
      field,
    );
    return typeof id === 'number' ? this.run(id) : undefined;
  }

  capture(id: number): Capture | undefined {
    const [row] = this.rows(
      `SELECT id, campaign_id AS campaign, run_id AS run, seq, device, tag, time AS timeS, state,
         dtype, shape, scale, unit, sha256, data FROM captures WHERE id = ?`,
      id,
    );
    return row && ({ ...row, state: parse(row.state), shape: parse(row.shape) } as unknown as Capture);
  }

  /** @internal */
  lastCapture(run: number): number | undefined {
    const [id] = this.column('SELECT id FROM stored_captures WHERE run_id = ? ORDER BY seq DESC LIMIT 1', run);
    return typeof id === 'number' ? id : undefined;
  }

  /** The id of the last capture of the furthest run that has any. @internal */
  newestCapture(campaign: number): number | undefined {
    const [id] = this.column(
      `SELECT c.id FROM (
         SELECT id AS run_id FROM runs WHERE campaign_id = ? ORDER BY point DESC, trial DESC LIMIT ?
       ) r CROSS JOIN stored_captures c ON c.id = (
         SELECT id FROM stored_captures WHERE run_id = r.run_id ORDER BY seq DESC LIMIT 1
       ) LIMIT 1`,
      campaign,
      MAX_RUNS_SEARCHED,
    );
    return typeof id === 'number' ? id : undefined;
  }

  /** The rows of one SQL statement that only reads. */
  query(sql: string): SqlRow[] {
    const { columns, rows } = this.queryRows(sql);
    return Array.from(rows, (row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
  }

  /** As `query`, for answers that may not fit in memory. */
  queryRows(sql: string): QueryRows {
    return runQuery(this.db, sql);
  }

  /** As `query`, for a program's own SQL, with a value for each `?`. */
  rows<Result = SqlRow>(sql: string, ...values: SqlValue[]): Result[] {
    return this.db.prepare<SqlValue[], Result>(sql).all(...values);
  }

  close(): void {
    disconnect(this.db);
  }

  private atOneMoment<Result>(reading: () => Result): Result {
    try {
      return this.db.transaction(reading)();
    } catch (error) {
      throw ifLogError(error, this.path, 'read');
    }
  }

  private column(sql: string, ...values: SqlValue[]): SqlValue[] {
    return this.db
      .prepare<SqlValue[], SqlValue>(sql)
      .pluck()
      .all(...values);
  }

  private newestNamed(reference: string): number {
    const [id] = this.column(`SELECT max(id) FROM stored_campaigns WHERE ? IN (name, 'latest')`, reference);
    if (typeof id === 'number') return id;
    const names = this.column('SELECT name FROM campaigns GROUP BY name ORDER BY max(id) DESC').map(String);
    const hint = /^\d+$/.test(reference) || names.length === 0 ? '' : `${suggestName(reference, names)} `;
    throw new InputError({
      code: 'UNKNOWN_CAMPAIGN',
      problem: `There is no campaign "${reference}" in ${this.path}.`,
      cure: `${hint}"beamrig list" shows the campaigns that it holds.`,
    });
  }
}
