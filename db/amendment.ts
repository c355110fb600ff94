import type { Database, Statement } from 'better-sqlite3';
import { createHash } from 'node:crypto';
import { BeamrigError, InputError } from '../core/errors.js';
import { scoreColumns } from './packing.js';
import { openForWriting, whenUnlocked } from './connection.js';
import { ifLogError } from './errors.js';
import type { EstimateRecord, LogEvent, MetricDescription, MetricRecord } from './records.js';
import { LogFiles } from './rescue.js';

export interface AmendmentEnd {
  readonly labels: readonly string[];
  /** Those that got a value, and that the campaign lacks, join its own. */
  readonly metrics: readonly MetricDescription[];
  readonly events: readonly LogEvent[];
}

/**
 * More estimates for the runs of a campaign. They wait in temporary tables, which lock nobody out of the log, and enter
 * it in one transaction.
 */
export class Amendment {
  private readonly db: Database;
  private readonly files: LogFiles;
  private readonly stageEstimate: Statement;
  private readonly stageMetric: Statement;

  constructor(
    private readonly path: string,
    private readonly campaign: number,
  ) {
    this.db = openForWriting(path);
    this.files = new LogFiles(this.db);
    this.db.exec(`CREATE TEMP TABLE new_estimates (run_id, estimator, error, result);
      CREATE TEMP TABLE new_metrics (run_id, seq, estimator, name, value, weight, error)`);
    this.stageEstimate = this.db.prepare('INSERT INTO new_estimates VALUES (?, ?, ?, ?)');
    this.stageMetric = this.db.prepare('INSERT INTO new_metrics VALUES (?, ?, ?, ?, ?, ?, ?)');
  }

  /** Those that the campaign has already. */
  labels(): string[] {
    const sql = 'SELECT DISTINCT estimator FROM estimates WHERE campaign_id = ?';
    return this.db.prepare<[number], string>(sql).pluck().all(this.campaign);
  }

  stage(run: number, estimates: readonly EstimateRecord[], metrics: readonly MetricRecord[]): void {
    for (const { estimator, error, result } of estimates) this.stageEstimate.run(run, estimator, error, result);
    metrics.forEach((metric, seq) => this.stageMetric.run(run, seq, ...scoreColumns(metric)));
  }

  commit(end: AmendmentEnd): void {
    try {
      whenUnlocked(() => this.db.transaction(() => this.apply(end)).immediate());
    } catch (error) {
      throw ifLogError(error, this.path, 'write');
    }
  }

  close(): void {
    this.db.close();
  }

  private apply({ labels, metrics, events }: AmendmentEnd): void {
    if (!this.files.areInPlace) {
      const problem = `The log ${this.path} was deleted or moved meanwhile, so nothing was added to it.`;
      throw new BeamrigError({ code: 'LOG_LOST', problem, cure: 'Run it again, and name the log with --db.' });
    }
    const taken = this.labels().find((label) => labels.includes(label));
    if (taken !== undefined) {
      const problem = `Another process has meanwhile added results labelled "${taken}".`;
      throw new InputError({ code: 'LABEL_TAKEN', problem, cure: 'Run it again with another --label.' });
    }
    this.db.exec(`
      INSERT INTO stored_estimates (run_id, estimator, error, result) SELECT * FROM new_estimates;
      UPDATE new_metrics SET seq = seq + coalesce((SELECT max(seq) + 1 FROM stored_metrics WHERE run_id = new_metrics.run_id), 0);
      INSERT INTO stored_metrics (run_id, seq, estimator, name, value, weight, error) SELECT * FROM new_metrics`);
    this.describeMetrics(metrics);
    const addEvent = this.db.prepare(
      'INSERT INTO stored_events (campaign_id, logged_at, level, code, message) VALUES (?, ?, ?, ?, ?)',
    );
    for (const { level, code, message } of events)
      addEvent.run(this.campaign, new Date().toISOString(), level, code, message);
  }

  private describeMetrics(metrics: readonly MetricDescription[]): void {
    const scored = this.db.prepare('SELECT DISTINCT name FROM new_metrics').pluck().all();
    const text = this.db.prepare('SELECT metrics FROM campaigns WHERE id = ?').pluck().get(this.campaign) as string;
    const known = JSON.parse(text) as MetricDescription[];
    const added = metrics.filter(({ name }) => scored.includes(name) && !known.some((other) => other.name === name));
    const json = JSON.stringify([...known, ...added]);
    const sha256 = createHash('sha256').update(json).digest();
    this.db.prepare('INSERT OR IGNORE INTO stored_documents (sha256, json) VALUES (?, ?)').run(sha256, json);
    this.db
      .prepare(
        'UPDATE stored_campaigns SET metrics_id = (SELECT id FROM stored_documents WHERE sha256 = ?) WHERE id = ?',
      )
      .run(sha256, this.campaign);
  }
}
