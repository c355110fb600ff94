import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { BeamrigError, InputError } from '../core/errors.js';
import { toJsonText, type Json, type JsonObject } from '../core/json.js';
import { logError } from './errors.js';
import type { Entry, PackedRecord, Reply, Request, ThreadData } from './messages.js';
import type { CampaignRequest, CampaignStart, CampaignStatus, LogRecord, Progress, RunSink } from './records.js';

/** With more than this waiting for the disk, `write` waits too. */
const MOST_UNSAVED_BYTES = 24 << 20;
const RECORD_OVERHEAD_BYTES = 1024;

/** Most of a capture's state is the very objects of an earlier capture's, so each is turned into text once. */
const roleTexts = new WeakMap<object, string>();

function roleText(role: Json): string {
  if (typeof role !== 'object' || role === null) return JSON.stringify(role);
  const text = roleTexts.get(role) ?? toJsonText(role);
  roleTexts.set(role, text);
  return text;
}

function stateText(state: JsonObject): string {
  const roles = Object.entries(state).flatMap(([name, role]) =>
    role === undefined ? [] : `${JSON.stringify(name)}:${roleText(role)}`,
  );
  return `{${roles.join()}}`;
}

function pack(record: LogRecord): PackedRecord {
  if (record.type !== 'capture') return record;
  const { state, data } = record.capture;
  // A copy, since it is posted later, and posting a view would copy all of the buffer under it.
  return { ...record, capture: { ...record.capture, state: stateText(state), data: new Uint8Array(data) } };
}

function payloadBytes(record: PackedRecord): number {
  if (record.type === 'capture') return record.capture.data.length + record.capture.state.length;
  if (record.type !== 'run-end') return 0;
  return record.end.estimates.reduce((sum, { result }) => sum + (result?.length ?? 0), record.end.truth?.length ?? 0);
}

export interface WriterOptions {
  /** Called after each commit. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called when another program's lock on the log makes the writer wait. */
  readonly onLocked?: () => void;
  /** Called when another process has left a new request in the log. */
  readonly onRequest?: (request: CampaignRequest) => void;
  /** Once it aborts, nothing but `finish` waits for a locked log, so that the bench can be made safe first. */
  readonly signal?: AbortSignal;
}

/** Adds one campaign to a log. SQLite works on a thread of its own, so measuring never waits for a commit. */
export class CampaignWriter implements RunSink {
  private readonly thread: Worker;
  private id = 0;
  private unposted: Entry[] = [];
  private unsavedBytes = 0;
  private exited = false;
  private metLock = false;
  private finishing = false;
  private failure?: Error;
  private waiters: (() => void)[] = [];

  /**
   * Creates the log if need be, and resolves once the campaign is in it.
   *
   * @param campaign a new one, or the id of one to go on with
   */
  static async start(
    path: string,
    campaign: CampaignStart | number,
    options: WriterOptions = {},
  ): Promise<CampaignWriter> {
    const writer = new CampaignWriter({ path, campaign }, options);
    await writer.until(() => writer.id > 0 || (writer.metLock && Boolean(options.signal?.aborted)));
    if (writer.id > 0) return writer;
    await writer.finish('interrupted');
    throw options.signal?.reason;
  }

  private constructor(
    workerData: ThreadData,
    private readonly options: WriterOptions,
  ) {
    // The process's own flags, such as --input-type, need not suit a thread.
    this.thread = new Worker(createRequire(import.meta.url).resolve('#log-thread'), { workerData, execArgv: [] });
    this.thread.on('message', (reply: Reply) => this.receive(reply));
    this.thread.on('error', (error) => (this.failure ??= logError(error, workerData.path, 'write')));
    this.thread.on('exit', () => {
      this.exited = true;
      this.wake();
    });
    options.signal?.addEventListener('abort', () => this.wake(), { once: true });
  }

  get campaign(): number {
    return this.id;
  }

  async write(record: LogRecord): Promise<void> {
    if (this.failure) throw this.failure;
    if (this.finishing) throw new Error(`Campaign ${this.id} is finished, and takes no more records.`);
    const packed = pack(record);
    const bytes = RECORD_OVERHEAD_BYTES + payloadBytes(packed);
    // A message costs more than a small capture does, so one carries all that a turn of the event loop wrote.
    if (this.unposted.push({ record: packed, atMs: Date.now(), bytes }) === 1) setImmediate(() => this.post());
    this.unsavedBytes += bytes;
    const mayGoOn = (): boolean => this.unsavedBytes <= MOST_UNSAVED_BYTES || Boolean(this.options.signal?.aborted);
    if (!mayGoOn()) await this.until(mayGoOn);
  }

  /** Saves what is waiting, marks any run that has not ended as interrupted, and closes the log. */
  async finish(status: CampaignStatus, error?: string): Promise<void> {
    this.post();
    if (!this.finishing) this.send({ status, error });
    this.finishing = true;
    await this.until(() => this.exited);
  }

  private post(): void {
    if (this.unposted.length > 0) this.send(this.unposted);
    this.unposted = [];
  }

  private send(request: Request): void {
    this.thread.postMessage(request);
  }

  private receive(reply: Reply): void {
    if (reply.type === 'started') {
      this.id = reply.campaign;
    } else if (reply.type === 'saved') {
      this.unsavedBytes -= reply.bytes;
      this.options.onProgress?.(reply.progress);
    } else if (reply.type === 'locked') {
      this.metLock = true;
      this.options.onLocked?.();
    } else if (reply.type === 'asked') {
      if (!this.finishing) this.options.onRequest?.(reply.request);
    } else {
      this.failure = new (reply.refused ? InputError : BeamrigError)(reply.error);
    }
    this.wake();
  }

  private wake(): void {
    for (const resolve of this.waiters.splice(0)) resolve();
  }

  /** A thread that fails closes the log and exits, and only then is its error thrown. */
  private async until(condition: () => boolean): Promise<void> {
    while (!this.exited && !condition()) await new Promise<void>((resolve) => this.waiters.push(resolve));
    if (this.failure) throw this.failure;
  }
}
