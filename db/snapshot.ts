import type { Database, Statement } from 'better-sqlite3';
import type { Shape } from '../core/arrays.js';
import type { Warning } from '../core/errors.js';
import { sha256Hex } from '../core/hash.js';
import type { JsonObject } from '../core/json.js';
import { RecentValues } from '../core/memo.js';
import type { SampleType } from '../core/samples.js';
import { disconnect, openForReading } from './connection.js';
import { narrowToRun } from './liveness.js';
import { Log, type Campaign, type CampaignReference } from './log.js';
import type { RunId, RunStatus } from './records.js';

const REMEMBERED_DOCUMENTS = 256;

/** All of a capture but its samples. */
export interface CaptureFacts extends RunId {
  readonly id: number;
  readonly run: number;
  readonly runStatus: RunStatus;
  readonly seq: number;
  readonly device: string;
  readonly tag: string;
  readonly timeS: number;
  readonly stateId: number;
  readonly dtype: SampleType;
  readonly shape: Shape;
  readonly scale: number;
  readonly unit: string;
}

type CaptureRow = Omit<CaptureFacts, 'shape'> & { readonly shape: string };

const CAPTURE_FACTS = `SELECT c.id, run_id AS run, r.status AS runStatus, point, trial, seq, device, tag, time AS timeS,
  state_id AS stateId, dtype, shape, scale, unit FROM runs r JOIN stored_captures c ON r.id = run_id`;

const factsOf = (row: CaptureRow): CaptureFacts => ({ ...row, shape: JSON.parse(row.shape) as Shape });

/** One campaign as it is at one moment, for as long as it takes to go through all of it. Its writer is not held up. */
export class Snapshot {
  readonly campaign: Campaign;
  readonly db: Database;
  /** That the campaign is unfinished, and that samples which have been read are damaged. */
  readonly warnings: Warning[] = [];
  private readonly statements = new Map<string, Statement>();
  private readonly documents = new RecentValues<number, { text: string; value?: JsonObject }>(REMEMBERED_DOCUMENTS);

  /** @param run the id of the only run to be seen */
  constructor(path: string, reference?: CampaignReference, run?: number) {
    // Read first, so that a campaign that ends meanwhile is still called unfinished.
    this.campaign = Log.read({ db: path }, (log) => log.campaign(reference));
    if (run !== undefined) Log.read({ db: path }, (log) => log.runOf(this.campaign.id, run));
    this.db = openForReading(path);
    if (run !== undefined) narrowToRun(this.db, run);
    this.db.exec('BEGIN');
    const { id, status, runs, runsTotal } = this.campaign;
    const message = `Campaign ${id} is unfinished (${status}): ${runs} of its ${runsTotal} runs are done.`;
    if (status !== 'done') this.warnings.push({ code: 'CAMPAIGN_UNFINISHED', message });
  }

  /** The rows of a statement whose first parameter is the campaign's id. */
  *rows<Row>(sql: string, ...more: string[]): Generator<Row> {
    yield* this.db.prepare<unknown[], Row>(sql).iterate(this.campaign.id, ...more);
  }

  /** In order of point, trial and `seq`. */
  *captures(): Generator<CaptureFacts> {
    const sql = `${CAPTURE_FACTS} WHERE campaign_id = ? ORDER BY point, trial, seq`;
    for (const row of this.rows<CaptureRow>(sql)) yield factsOf(row);
  }

  capturesOfRun(run: number): CaptureFacts[] {
    return (this.prepared(`${CAPTURE_FACTS} WHERE r.id = ? ORDER BY seq`).all(run) as CaptureRow[]).map(factsOf);
  }

  capture(id: number): CaptureFacts {
    return factsOf(this.prepared(`${CAPTURE_FACTS} WHERE c.id = ?`).get(id) as CaptureRow);
  }

  /** Damaged ones are given too, with a warning, so that one bad byte does not lock away a campaign. */
  samples(capture: number): Uint8Array {
    const select = this.prepared('SELECT data, sha256 FROM stored_captures WHERE id = ?');
    const { data, sha256 } = select.get(capture) as { data: Buffer; sha256: string };
    if (sha256Hex(data) !== sha256 && !this.warnings.some(({ code }) => code === 'CAPTURE_DAMAGED')) {
      const message = `The samples of capture ${capture} do not match their SHA-256. "beamrig verify" names all damage.`;
      this.warnings.push({ code: 'CAPTURE_DAMAGED', message });
    }
    return data;
  }

  /** Each estimator's result in one run, as JSON, where it gave one. */
  results(run: number): { estimator: string; result: string }[] {
    const sql = 'SELECT estimator, result FROM stored_estimates WHERE run_id = ? AND result NOT NULL';
    return this.prepared(sql).all(run) as { estimator: string; result: string }[];
  }

  /** By point: the id of its setup's document. */
  setupIds(): number[] {
    const rows = this.rows<{ id: number }>(
      'SELECT setup_id AS id FROM stored_points WHERE campaign_id = ? ORDER BY point',
    );
    return Array.from(rows, ({ id }) => id);
  }

  documentText(id: number): string {
    return this.documentAt(id).text;
  }

  document(id: number): JsonObject {
    const document = this.documentAt(id);
    return (document.value ??= JSON.parse(document.text) as JsonObject);
  }

  close(): void {
    disconnect(this.db);
  }

  private documentAt(id: number): { text: string; value?: JsonObject } {
    const select = this.prepared('SELECT json FROM stored_documents WHERE id = ?').pluck();
    return this.documents.get(id, () => ({ text: select.get(id) as string }));
  }

  private prepared(sql: string): Statement {
    const statement = this.statements.get(sql) ?? this.db.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}
