import type { Worker } from 'node:worker_threads';
import { BeamrigError, InputError, type Warning } from '../core/errors.js';
import { startThread } from '../core/threads.js';
import { logError } from './errors.js';
import { Log, type CampaignSummary } from './log.js';
import type { Batch, Reply, Request, ThreadData } from './messages.js';
import { packStart } from './packed-start.js';
import { Packer } from './packing.js';
import type { CampaignRequest, CampaignStart, CampaignStatus, LogRecord, Progress, RunSink } from './records.js';

/** With more than this waiting for the disk, `write` waits too. */
const MAX_UNSAVED_BYTES = 24 << 20;

export interface WriterOptions {
  /** Called after each commit. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called when another program's lock on the log makes the writer wait. */
  readonly onLocked?: () => void;
  /** Called when the log has been deleted or moved, and the campaign goes on in a copy. The warning is logged already. */
  readonly onWarning?: (warning: Warning) => void;
  /** Called when another process has left a new request in the log. */
  readonly onRequest?: (request: CampaignRequest) => void;
  /** Once it aborts, nothing but `finish` waits for a locked log, so that the rig can be made safe first. */
  readonly signal?: AbortSignal;
}

/** Adds one campaign to a log. SQLite works on a thread of its own, so measuring never waits for a commit. */
export class CampaignWriter implements RunSink {
  private readonly thread: Worker;
  private id = 0;
  private rescuedTo?: string;
  private readonly packer = new Packer((batch) => this.post(batch));
  private postedBytes = 0;
  private savedBytes = 0;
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
    const packed = typeof campaign === 'number' ? campaign : packStart(campaign);
    const writer = new CampaignWriter({ path, campaign: packed }, options);
    await writer.until(() => writer.id > 0 || (writer.metLock && Boolean(options.signal?.aborted)));
    if (writer.id > 0) return writer;
    await writer.finish('interrupted');
    throw options.signal?.reason;
  }

  private constructor(
    private readonly workerData: ThreadData,
    private readonly options: WriterOptions,
  ) {
    this.thread = startThread('#log-thread', workerData);
    this.thread.on('message', (reply: Reply) => this.receive(reply));
    this.thread.on('error', (error) => (this.failure ??= logError(error, this.path, 'write')));
    this.thread.on('exit', () => {
      this.exited = true;
      this.wake();
    });
    options.signal?.addEventListener('abort', () => this.wake(), { once: true });
  }

  get campaign(): number {
    return this.id;
  }

  /** The log that holds the campaign now. Read from this, since another log may have taken the first one's name. */
  get path(): string {
    return this.rescuedTo ?? this.workerData.path;
  }

  summary(): CampaignSummary {
    const { rescuedTo } = this;
    return { ...Log.read({ db: this.path }, (log) => log.summary(this.id)), ...(rescuedTo && { rescuedTo }) };
  }

  async write(record: LogRecord): Promise<void> {
    if (this.failure) throw this.failure;
    if (this.finishing) throw new Error(`Campaign ${this.id} is finished, and takes no more records.`);
    this.packer.add(record);
    if (!this.mayGoOn()) await this.room();
  }

  /** Memory for a capture's samples that `write` need not copy. It must not be used after that. */
  reserve(bytes: number): Uint8Array {
    try {
      return this.packer.samples.reserve(bytes);
    } catch (error) {
      throw logError(error, this.path, 'write');
    }
  }

  flush(): void {
    this.packer.flush();
  }

  /** Resolves once all that has been written so far is on disk. */
  async committed(): Promise<void> {
    this.flush();
    const { postedBytes } = this;
    await this.until(() => this.savedBytes >= postedBytes);
  }

  /** The first half of `write`, for what a worker has packed. */
  pass(batch: Batch): void {
    this.flush();
    this.post(batch);
  }

  /** The second half: it waits while too much is unsaved, and throws if the log has failed. */
  async room(): Promise<void> {
    if (this.failure) throw this.failure;
    await this.until(() => this.mayGoOn());
  }

  /** Saves what is waiting, marks any run that has not ended as interrupted, and closes the log. */
  async finish(status: CampaignStatus, error?: string): Promise<void> {
    this.flush();
    if (!this.finishing) this.thread.postMessage({ status, error } satisfies Request);
    this.finishing = true;
    await this.until(() => this.exited);
  }

  private mayGoOn(): boolean {
    return this.postedBytes - this.savedBytes <= MAX_UNSAVED_BYTES || Boolean(this.options.signal?.aborted);
  }

  private post(batch: Batch): void {
    if (this.failure || this.finishing) return;
    this.postedBytes += batch.bytes;
    this.thread.postMessage(batch satisfies Request);
  }

  private receive(reply: Reply): void {
    if (reply.type === 'started') {
      this.id = reply.campaign;
    } else if (reply.type === 'saved') {
      this.savedBytes += reply.bytes;
      this.options.onProgress?.(reply.progress);
    } else if (reply.type === 'locked') {
      this.metLock = true;
      this.options.onLocked?.();
    } else if (reply.type === 'rescued') {
      this.rescuedTo = reply.path;
      this.options.onWarning?.(reply.warning);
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
