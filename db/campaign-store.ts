import type { Database, Statement } from 'better-sqlite3';
import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { toJsonText } from '../core/json.js';
import { RecentValues } from '../core/memo.js';
import { addAnnotations } from './annotations.js';
import { addCalibration } from './calibrations.js';
import { captureChecksum } from './checksum.js';
import { whenUnlocked, type OnLocked } from './connection.js';
import { campaignAlive } from './errors.js';
import { lockCampaign } from './liveness.js';
import type { Ending, Entry, PackedCapture } from './messages.js';
import type { ProcessLock } from './process-lock.js';
import type { CampaignRequest, CampaignStart, MetricRecord, Progress, RunEnd, RunId } from './records.js';

const REMEMBERED_DOCUMENTS = 2048;

const SQL = {
  findDocument: 'SELECT id FROM stored_documents WHERE sha256 = ?',
  addDocument: 'INSERT INTO stored_documents (sha256, json) VALUES (?, ?)',
  addCampaign: `INSERT INTO stored_campaigns (name, status, source, started_at, shard, shards, trials, runs_total,
    experiment_id, rig_id, devices_id, software_id, metrics_id, recipe_id)
    VALUES (?, 'running', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
  findProcess: 'SELECT process FROM stored_campaigns WHERE id = ?',
  claimCampaign: `UPDATE stored_campaigns SET status = 'running', ended_at = NULL, error = NULL, process = ?,
    request = NULL WHERE id = ?`,
  findRequest: `SELECT coalesce(request, 'continue') FROM stored_campaigns WHERE id = ?`,
  beat: 'UPDATE stored_campaigns SET alive_at = ? WHERE id = ?',
  addPoint: 'INSERT INTO stored_points (campaign_id, point, setup_id, params) VALUES (?, ?, ?, ?)',
  abandonRun: `UPDATE stored_runs SET latest = 0
    WHERE campaign_id = ? AND point = ? AND trial = ? AND latest = 1 AND status != 'done'`,
  addRun: `INSERT INTO stored_runs (campaign_id, point, trial, status, started_at) VALUES (?, ?, ?, 'running', ?)`,
  findRun: 'SELECT id FROM stored_runs WHERE campaign_id = ? AND point = ? AND trial = ? AND latest = 1',
  addCapture: `INSERT INTO stored_captures (run_id, state_id, seq, device, tag, time, dtype, shape, scale, unit,
    sha256, checksum, data) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
  addEstimate: 'INSERT INTO stored_estimates (run_id, estimator, error, result) VALUES (?, ?, ?, ?)',
  addMetric: `INSERT INTO stored_metrics (run_id, seq, estimator, name, value, weight, error)
    VALUES (?, ?, ?, ?, ?, ?, ?)`,
  addReference: `INSERT INTO stored_references (campaign_id, ordinal, run_id, drift_deg, exceeded, phases_deg,
    baseline_deg) VALUES (?, ?, ?, ?, ?, ?, ?)`,
  addEvent: `INSERT INTO stored_events (campaign_id, run_id, logged_at, level, code, message)
    VALUES (?, ?, ?, ?, ?, ?)`,
  endRun:
    'UPDATE stored_runs SET status = ?, ended_at = ?, captures = ?, digest = ?, error = ?, truth = ? WHERE id = ?',
  countRun: 'UPDATE stored_campaigns SET runs_done = runs_done + 1, captures = captures + ? WHERE id = ?',
  interruptRuns: `UPDATE stored_runs SET status = 'interrupted', ended_at = (SELECT alive_at FROM stored_campaigns WHERE id = campaign_id)
    WHERE campaign_id = ? AND latest = 1 AND ended_at IS NULL`,
  endCampaign: 'UPDATE stored_campaigns SET status = ?, ended_at = ?, error = ? WHERE id = ?',
  progress: `SELECT id AS campaign, runs_done AS runsSaved, runs_total AS runsTotal
    FROM stored_campaigns WHERE id = ?`,
};

type Statements = Record<keyof typeof SQL, Statement>;

interface StoredDocument {
  readonly id: number;
  readonly sha256: Buffer;
}

const isoTime = (ms = Date.now()): string => new Date(ms).toISOString();

/** SQLite would store a NaN as NULL, and say nothing. */
function faultOf({ name, value, weight = 1, error }: MetricRecord): string | undefined {
  if (error !== undefined) return error;
  if (!Number.isFinite(value)) return `${name} came out as ${value}, not a finite number.`;
  return Number.isFinite(weight) && weight >= 0 ? undefined : `The weight of ${name} came out as ${weight}.`;
}

/** A metric's estimator, name, value, weight and error. */
export function scoreColumns(metric: MetricRecord): unknown[] {
  const fault = faultOf(metric);
  const score = fault === undefined ? [metric.value, metric.weight ?? 1] : [null, null];
  return [metric.estimator, metric.name, ...score, fault];
}

/** Turns one campaign's records into rows. Each public method is one transaction, and blocks until it is on disk. */
export class CampaignStore {
  readonly campaign: number;
  private readonly sql: Statements;
  private readonly documents = new RecentValues<string, StoredDocument>(REMEMBERED_DOCUMENTS);
  private lock?: ProcessLock;

  /** @param campaign a new one, or the id of one to go on with */
  constructor(
    private readonly db: Database,
    campaign: CampaignStart | number,
    private readonly onLocked?: OnLocked,
  ) {
    this.sql = Object.fromEntries(Object.entries(SQL).map(([name, text]) => [name, db.prepare(text)])) as Statements;
    this.campaign = this.commit(() => this.claim(typeof campaign === 'number' ? campaign : this.addCampaign(campaign)));
  }

  save(entries: readonly Entry[]): Progress {
    this.commit(() => {
      for (const entry of entries) this.add(entry);
      this.sql.beat.run(isoTime(), this.campaign);
    });
    return this.sql.progress.get(this.campaign) as Progress;
  }

  end({ status, error }: Ending): void {
    this.commit(() => {
      this.sql.interruptRuns.run(this.campaign);
      this.sql.endCampaign.run(status, isoTime(), error, this.campaign);
    });
  }

  get request(): CampaignRequest {
    return this.sql.findRequest.pluck().get(this.campaign) as CampaignRequest;
  }

  /** From here on, a campaign that has not ended shows as interrupted. */
  release(): void {
    this.lock?.release();
  }

  private commit<Result>(change: () => Result): Result {
    return whenUnlocked(() => this.db.transaction(change).immediate(), this.onLocked);
  }

  private claim(campaign: number): number {
    this.lock = lockCampaign(this.db, campaign);
    if (!this.lock) throw campaignAlive(campaign, String(this.sql.findProcess.pluck().get(campaign)));
    this.sql.interruptRuns.run(campaign);
    this.sql.claimCampaign.run(`process ${process.pid} on ${hostname()}`, campaign);
    this.sql.beat.run(isoTime(), campaign);
    return campaign;
  }

  private insert(statement: keyof Statements, ...values: unknown[]): number {
    return Number(this.sql[statement].run(...values).lastInsertRowid);
  }

  private document(json: string): StoredDocument {
    return this.documents.get(json, () => {
      const sha256 = createHash('sha256').update(json).digest();
      const known = this.sql.findDocument.pluck().get(sha256) as number | undefined;
      return { id: known ?? this.insert('addDocument', sha256, json), sha256 };
    });
  }

  private runId({ point, trial }: RunId): number | undefined {
    return this.sql.findRun.pluck().get(this.campaign, point, trial) as number | undefined;
  }

  private addCampaign(start: CampaignStart): number {
    const { name, source, points, trials, experiment, rig, devices, software, metrics, recipe } = start;
    const documents = [experiment, rig, devices, software, metrics, recipe].map(
      (value) => value && this.document(toJsonText(value)).id,
    );
    const runs = start.runs ?? points.length * trials;
    const sizes = [start.shard?.index, start.shard?.count, trials, runs];
    const campaign = this.insert('addCampaign', name, source, isoTime(), ...sizes, ...documents);
    addAnnotations(this.db, campaign, start);
    for (const used of start.calibrations ?? []) addCalibration(this.db, campaign, false, used);
    points.forEach(({ params, setup }, point) =>
      this.insert('addPoint', campaign, point, this.document(toJsonText(setup)).id, toJsonText(params)),
    );
    return campaign;
  }

  private add({ record, atMs }: Entry): void {
    switch (record.type) {
      case 'run-start':
        this.sql.abandonRun.run(this.campaign, record.run.point, record.run.trial);
        this.insert('addRun', this.campaign, record.run.point, record.run.trial, isoTime(atMs));
        break;
      case 'capture':
        this.addCapture(record.run, record.capture);
        break;
      case 'run-end':
        this.endRun(record.run, record.end, atMs);
        break;
      case 'event': {
        const { level, code, message } = record.event;
        const run = record.run && this.runId(record.run);
        this.insert('addEvent', this.campaign, run, isoTime(atMs), level, code, message);
      }
    }
  }

  private addCapture(run: RunId, capture: PackedCapture): void {
    const { seq, device, tag, timeS, dtype, shape, scale, unit, sha256, data } = capture;
    const state = this.document(capture.state);
    const description = [seq, device, tag, timeS, dtype, JSON.stringify(shape), scale, unit, sha256] as const;
    this.insert(
      'addCapture',
      this.runId(run),
      state.id,
      ...description,
      captureChecksum(description, state.sha256),
      data,
    );
  }

  private endRun(run: RunId, end: RunEnd, atMs: number): void {
    const id = this.runId(run);
    this.sql.endRun.run(end.status, isoTime(atMs), end.captures, end.digest, end.error, end.truth, id);
    for (const { estimator, error, result } of end.estimates) this.insert('addEstimate', id, estimator, error, result);
    end.metrics.forEach((metric, seq) => this.insert('addMetric', id, seq, ...scoreColumns(metric)));
    if (end.reference) {
      const { ordinal, driftDeg, exceeded, phasesDeg, baselineDeg } = end.reference;
      const phases = [phasesDeg, baselineDeg].map(toJsonText);
      this.insert('addReference', this.campaign, ordinal, id, driftDeg, Number(exceeded), ...phases);
    }
    if (end.status === 'done') this.sql.countRun.run(end.captures, this.campaign);
  }
}
