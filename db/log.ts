import type { Database } from 'better-sqlite3';
import { codeOf, InputError } from '../core/errors.js';
import type { JsonObject } from '../core/json.js';
import { suggestName } from '../core/names.js';
import { disconnect, openForReading } from './connection.js';
import { logError } from './errors.js';
import { runQuery, type QueryRows, type SqlValue } from './query.js';
import type { RunId } from './records.js';
import type { Campaign, CampaignListing, CampaignSummary, Run } from './results.js';
import { readScores, summarise, type Scores } from './summary.js';

export type * from './results.js';

/** An id, a name (which stands for its newest campaign) or `latest`. */
export type CampaignReference = number | string;

const LISTING = `id, name, status, source, started_at AS startedAt, ended_at AS endedAt, error,
  runs_done AS runs, runs_total AS runsTotal, captures`;
const DOCUMENTS = ['metrics', 'experiment', 'rig', 'devices', 'software'];
const MOST_RUNS_SEARCHED = 200;

type Row = Record<string, SqlValue>;

const parse = (json: SqlValue): JsonObject => (typeof json === 'string' ? (JSON.parse(json) as JsonObject) : {});

/** Reads a log, also while campaigns are being written to it. */
export class Log {
  static open(path: string): Log {
    return new Log(openForReading(path), path);
  }

  /** Opens a log for one reading, in which it holds still, and closes it again. */
  static read<Result>(path: string, reading: (log: Log) => Result): Result {
    const log = Log.open(path);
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

  /** Oldest first. */
  campaigns(): CampaignListing[] {
    return this.db.prepare<[], CampaignListing>(`SELECT ${LISTING} FROM campaigns ORDER BY id`).all();
  }

  campaign(reference: CampaignReference = 'latest'): Campaign {
    const id = this.campaignId(String(reference));
    const select = this.db.prepare(`SELECT ${LISTING}, trials, ${DOCUMENTS.join()} FROM campaigns WHERE id = ?`);
    const row = select.get(id) as Row;
    const documents = Object.fromEntries(DOCUMENTS.map((name) => [name, parse(row[name])]));
    const points = this.column('SELECT params FROM stored_points WHERE campaign_id = ? ORDER BY point', id).map(parse);
    return { ...row, ...documents, points } as unknown as Campaign;
  }

  summary(reference?: CampaignReference): CampaignSummary {
    return this.atOneMoment(() => summarise(this.db, this.campaign(reference)));
  }

  /** The values behind the summary: each run's for one metric, by point and estimator. */
  scores(campaign: Campaign, metric: string): Scores[] {
    return [...readScores(this.db, campaign, metric)];
  }

  /** The labels of a campaign's estimators, in the experiment's order. */
  estimators(campaign: number): string[] {
    return this.column(
      `SELECT estimator FROM stored_estimates WHERE run_id = (
         SELECT id FROM runs WHERE campaign_id = ? AND status = 'done' ORDER BY point, trial LIMIT 1
       ) ORDER BY id`,
      campaign,
    ).map(String);
  }

  run(id: number): Run | undefined {
    const row = this.db
      .prepare<[number], Row>(
        'SELECT id, campaign_id AS campaign, point, trial, params, status, truth FROM runs WHERE id = ?',
      )
      .get(id);
    if (!row) return undefined;
    const results = this.db
      .prepare<[number], Row>(
        'SELECT estimator, result FROM stored_estimates WHERE run_id = ? AND result NOT NULL ORDER BY id',
      )
      .all(id)
      .map(({ estimator, result }) => ({ estimator, result: parse(result) }));
    return { ...row, params: parse(row.params), truth: parse(row.truth), results } as unknown as Run;
  }

  runAt(campaign: number, { point, trial }: RunId): Run | undefined {
    const sql = 'SELECT id FROM runs WHERE campaign_id = ? AND point = ? AND trial = ?';
    const [id] = this.column(sql, campaign, point, trial);
    return typeof id === 'number' ? this.run(id) : undefined;
  }

  /** A run in which an estimator's result has the given field: if it can be, the first at the last point. */
  lastRunWith(campaign: number, field: string): Run | undefined {
    const [id] = this.column(
      `SELECT run_id FROM (
         SELECT id AS run_id FROM runs WHERE campaign_id = ? AND status = 'done' ORDER BY point DESC, trial LIMIT ?
       ) CROSS JOIN stored_estimates USING (run_id) WHERE json_type(result, '$.' || ?) NOT NULL LIMIT 1`,
      campaign,
      MOST_RUNS_SEARCHED,
      field,
    );
    return typeof id === 'number' ? this.run(id) : undefined;
  }

  /** The rows of one SQL statement that only reads. */
  query(sql: string): Row[] {
    const { columns, rows } = this.queryRows(sql);
    return Array.from(rows, (row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
  }

  /** As `query`, for answers that may not fit in memory. */
  queryRows(sql: string): QueryRows {
    return runQuery(this.db, sql);
  }

  close(): void {
    disconnect(this.db);
  }

  private atOneMoment<Result>(reading: () => Result): Result {
    try {
      return this.db.transaction(reading)();
    } catch (error) {
      throw codeOf(error)?.startsWith('SQLITE_') ? logError(error, this.path, 'read') : error;
    }
  }

  private column(sql: string, ...values: SqlValue[]): SqlValue[] {
    return this.db
      .prepare<SqlValue[], SqlValue>(sql)
      .pluck()
      .all(...values);
  }

  private campaignId(reference: string): number {
    const [id] = this.column(
      `SELECT id FROM campaigns WHERE ? IN (CAST(id AS TEXT), name, 'latest')
       ORDER BY CAST(id AS TEXT) = ? DESC, id DESC LIMIT 1`,
      reference,
      reference,
    );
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
