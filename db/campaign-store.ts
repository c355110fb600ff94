import type { Database, Statement } from 'better-sqlite3';
import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { toJsonText } from '../core/json.js';
import { byIdentity, RecentValues } from '../core/memo.js';
import { commandPid } from '../core/processes.js';
import { addAnnotations } from './annotations.js';
import { addCalibration } from './calibrations.js';
import { captureChecksum } from './checksum.js';
import { whenUnlocked, type OnLocked } from './connection.js';
import { campaignAlive } from './errors.js';
import { Inserter } from './inserter.js';
import { discardLock, lockCampaign } from './liveness.js';
import type { Batch, Ending, Entry, PackedEnd, Series } from './messages.js';
import { pointsOf, type PackedStart } from './packed-start.js';
import { SCORE_COLUMNS, unpack } from './packing.js';
import type { ProcessLock } from './process-lock.js';
import {
  plainMetric,
  SERIES,
  type CampaignRequest,
  type LogEvent,
  type MetricDescription,
  type Progress,
  type RunId,
} from './records.js';

const REMEMBERED_DOCUMENTS = 2048;
/** So that the states of a large array or surface do not fill the memory. */
const MAX_REMEMBERED_LENGTH = 8192;
/** Each new name stores the whole list again. */
const MAX_DESCRIBED_METRICS = 64;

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
  countMetrics: 'SELECT coalesce(max(seq) + 1, 0) FROM stored_metrics WHERE run_id = ?',
  findMetrics: 'SELECT metrics FROM campaigns WHERE id = ?',
  setMetrics: 'UPDATE stored_campaigns SET metrics_id = ? WHERE id = ?',
  addEstimate: 'INSERT INTO stored_estimates (run_id, estimator, error, result) VALUES (?, ?, ?, ?)',
  addReference: `INSERT INTO stored_references (campaign_id, ordinal, run_id, drift_deg, exceeded, phases_deg,
    baseline_deg) VALUES (?, ?, ?, ?, ?, ?, ?)`,
  addEvent: `INSERT INTO stored_events (campaign_id, run_id, logged_at, level, code, message)
    VALUES (?, ?, ?, ?, ?, ?)`,
  endRun:
    'UPDATE stored_runs SET status = ?, ended_at = ?, captures = ?, digest = ?, error = ?, truth = ? WHERE id = ?',
  count: 'UPDATE stored_campaigns SET runs_done = runs_done + ?, captures = captures + ? WHERE id = ?',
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

/** Turns one campaign's records into rows. Each public method is one transaction, and blocks until it is on disk. */
export class CampaignStore {
  readonly campaign: number;
  private readonly sql: Statements;
  private readonly documents = new RecentValues<string, StoredDocument>(REMEMBERED_DOCUMENTS);
  private readonly captures: Inserter;
  private readonly metrics: Inserter;
  /** The latest run to start. Nearly every record is of that one. */
  private started?: RunId & { readonly id: number };
  /** Of the runs that are done in this transaction. */
  private uncounted = { runs: 0, captures: 0 };
  private described?: MetricDescription[];
  private lock?: ProcessLock;

  /** @param campaign a new one, the id of one to resume, or the store of one that goes on in this copy of its log */
  constructor(
    private readonly db: Database,
    campaign: PackedStart | number | CampaignStore,
    private readonly onLocked?: OnLocked,
  ) {
    this.sql = Object.fromEntries(Object.entries(SQL).map(([name, text]) => [name, db.prepare(text)])) as Statements;
    this.captures = new Inserter(
      db,
      'stored_captures (run_id, device, tag, dtype, shape, scale, unit, seq, time, state_id, sha256, checksum, data)',
      '@run, @device, @tag, @dtype, @shape, @scale, @unit, ?, ?, ?, ?, ?, ?',
    );
    this.metrics = new Inserter(
      db,
      'stored_metrics (run_id, seq, estimator, name, value, weight, error)',
      '@run, ?, ?, ?, ?, ?, ?',
    );
    this.campaign = this.commit(() => {
      if (campaign instanceof CampaignStore) return this.hold(campaign.campaign);
      return this.claim(typeof campaign === 'number' ? campaign : this.addCampaign(campaign));
    });
  }

  save(batches: readonly Batch[]): Progress {
    this.commit(() => {
      this.uncounted = { runs: 0, captures: 0 };
      for (const batch of batches) this.addBatch(batch);
      this.sql.count.run(this.uncounted.runs, this.uncounted.captures, this.campaign);
      this.sql.beat.run(isoTime(), this.campaign);
    });
    return this.sql.progress.get(this.campaign) as Progress;
  }

  record(event: LogEvent): void {
    this.commit(() => this.add({ type: 'event', atMs: Date.now(), event }));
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

  private hold(campaign: number): number {
    this.lock = lockCampaign(this.db, campaign);
    if (!this.lock) throw campaignAlive(campaign, String(this.sql.findProcess.pluck().get(campaign)));
    return campaign;
  }

  private claim(campaign: number): number {
    this.hold(campaign);
    this.sql.interruptRuns.run(campaign);
    this.sql.claimCampaign.run(`process ${commandPid} on ${hostname()}`, campaign);
    this.sql.beat.run(isoTime(), campaign);
    return campaign;
  }

  private insert(statement: keyof Statements, ...values: unknown[]): number {
    return Number(this.sql[statement].run(...values).lastInsertRowid);
  }

  private document(json: string): StoredDocument {
    const store = (): StoredDocument => {
      const sha256 = createHash('sha256').update(json).digest();
      const known = this.sql.findDocument.pluck().get(sha256) as number | undefined;
      return { id: known ?? this.insert('addDocument', sha256, json), sha256 };
    };
    return json.length > MAX_REMEMBERED_LENGTH ? store() : this.documents.get(json, store);
  }

  private runId({ point, trial }: RunId): number | undefined {
    if (this.started?.point === point && this.started.trial === trial) return this.started.id;
    return this.sql.findRun.pluck().get(this.campaign, point, trial) as number | undefined;
  }

  private addCampaign(start: PackedStart): number {
    const { name, source, runs, trials, experiment, rig, devices, software, metrics, recipe } = start;
    const documents = [experiment, rig, devices, software, metrics, recipe].map(
      (value) => value && this.document(toJsonText(value)).id,
    );
    const sizes = [start.shard?.index, start.shard?.count, trials, runs];
    const campaign = this.insert('addCampaign', name, source, isoTime(), ...sizes, ...documents);
    discardLock(this.db, campaign);
    addAnnotations(this.db, campaign, start);
    for (const used of start.calibrations ?? []) addCalibration(this.db, campaign, false, used);
    const idOf = byIdentity((setup: object) => this.document(toJsonText(setup)).id);
    for (const { point, setup, json } of pointsOf(start)) this.insert('addPoint', campaign, point, idOf(setup), json);
    return campaign;
  }

  private addBatch(batch: Batch): void {
    const { entries, states } = unpack(batch);
    const documents = states.map((json) => this.document(json));
    for (const entry of entries) {
      if (entry.type === 'captures') this.addCaptures(entry, documents, batch.samples);
      else this.add(entry);
    }
  }

  private add(entry: Exclude<Entry, Series>): void {
    switch (entry.type) {
      case 'run-start': {
        const { point, trial } = entry.run;
        this.sql.abandonRun.run(this.campaign, point, trial);
        this.started = { point, trial, id: this.insert('addRun', this.campaign, point, trial, isoTime(entry.atMs)) };
        break;
      }
      case 'metric':
        this.addMetrics(this.runId(entry.run), entry.score);
        this.describeMetric(entry.score[1] as string);
        break;
      case 'run-end':
        this.endRun(entry.run, entry.end, entry.atMs);
        break;
      case 'event': {
        const { level, code, message } = entry.event;
        const run = entry.run && this.runId(entry.run);
        this.insert('addEvent', this.campaign, run, isoTime(entry.atMs), level, code, message);
      }
    }
  }

  private addCaptures(series: Series, states: readonly StoredDocument[], samples: ArrayBufferLike): void {
    const { device, tag, dtype, scale, unit, timesS, hashes, offsets } = series;
    const shape = JSON.stringify(series.shape);
    const values: unknown[] = [];
    series.seqs.forEach((seq, index) => {
      const [timeS, sha256, state] = [timesS[index], hashes[index], states[series.states[index]]];
      const checksum = captureChecksum([seq, device, tag, timeS, dtype, shape, scale, unit, sha256], state.sha256);
      const data = new Uint8Array(samples, offsets[index], offsets[index + 1] - offsets[index]);
      values.push(seq, timeS, state.id, sha256, checksum, data);
    });
    this.captures.insert({ run: this.runId(series.run), device, tag, dtype, shape, scale, unit }, values);
  }

  private addMetrics(run: number | undefined, scores: readonly unknown[]): void {
    const earlier = this.sql.countMetrics.pluck().get(run) as number;
    const values: unknown[] = [];
    scores.forEach((value, at) => {
      if (at % SCORE_COLUMNS === 0) values.push(earlier + at / SCORE_COLUMNS);
      values.push(value);
    });
    this.metrics.insert({ run }, values);
  }

  /** A program may log a metric that no plan names, and plots offer only those that the campaign lists. */
  private describeMetric(name: string): void {
    if (name.startsWith(SERIES)) return; // values against time, and no score
    const known = (this.described ??= JSON.parse(
      this.sql.findMetrics.pluck().get(this.campaign) as string,
    ) as MetricDescription[]);
    if (known.length >= MAX_DESCRIBED_METRICS || known.some((metric) => metric.name === name)) return;
    known.push(plainMetric(name));
    this.sql.setMetrics.run(this.document(toJsonText(known)).id, this.campaign);
  }

  private endRun(run: RunId, end: PackedEnd, atMs: number): void {
    const id = this.runId(run);
    this.sql.endRun.run(end.status, isoTime(atMs), end.captures, end.digest, end.error, end.truth, id);
    for (const { estimator, error, result } of end.estimates) this.insert('addEstimate', id, estimator, error, result);
    this.addMetrics(id, end.scores);
    if (end.reference) {
      const { ordinal, driftDeg, exceeded, phasesDeg, baselineDeg } = end.reference;
      const phases = [phasesDeg, baselineDeg].map(toJsonText);
      this.insert('addReference', this.campaign, ordinal, id, driftDeg, Number(exceeded), ...phases);
    }
    if (end.status !== 'done') return;
    this.uncounted.runs++;
    this.uncounted.captures += end.captures ?? 0;
  }
}
