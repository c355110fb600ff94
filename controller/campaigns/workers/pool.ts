/** Spreads runs over worker threads. Each asks for more when it is free, so uneven runs keep none waiting. */
import { Interrupted, timeoutAfterAbort } from '../../../core/checkpoint.js';
import type { RunQueue } from './queue.js';
import { RunWorker, type WorkerContext } from './worker.js';

/** One worker's place, which outlasts a worker that dies. */
interface WorkerSlot {
  worker?: RunWorker;
  /** How many runs to offer it next. */
  batchSize: number;
}

export class Pool {
  private readonly slots: Set<WorkerSlot>;
  /** Aborts with the error that ends the campaign. */
  private readonly failure = new AbortController();
  private readonly signal: AbortSignal;

  constructor(
    size: number,
    private readonly queue: RunQueue,
    private readonly context: WorkerContext,
  ) {
    this.slots = new Set(Array.from({ length: size }, () => ({ batchSize: 1 })));
    this.signal = AbortSignal.any([context.session.remote.signal, this.failure.signal]);
    this.signal.addEventListener('abort', () => this.slots.forEach(({ worker }) => worker?.interrupt()));
  }

  /** Empties the queue, unless no worker can start. */
  async drain(): Promise<void> {
    try {
      await Promise.race([this.workInRounds(), timeoutAfterAbort(this.signal)]);
    } catch (error) {
      this.failure.signal.throwIfAborted();
      throw error;
    } finally {
      await Promise.all([...this.slots].map(async ({ worker }) => worker?.close()));
    }
  }

  /** A round ends early for a pause, which begins once every worker is between runs. */
  private async workInRounds(): Promise<void> {
    while (this.queue.length > 0 && this.slots.size > 0) {
      if (this.signal.aborted) throw new Interrupted();
      await this.context.session.holdWhilePaused();
      await Promise.all([...this.slots].map((slot) => this.work(slot).catch((error) => this.failure.abort(error))));
      this.failure.signal.throwIfAborted();
    }
  }

  private async work(slot: WorkerSlot): Promise<void> {
    const { queue, signal, context } = this;
    while (queue.length > 0 && !signal.aborted && !context.session.remote.paused && this.slots.has(slot)) {
      if (slot.worker?.alive) await this.runBatch(slot, slot.worker);
      else await this.startWorker(slot);
    }
  }

  private async startWorker(slot: WorkerSlot): Promise<void> {
    slot.worker = new RunWorker(this.context, { hasTwin: true });
    if (!(await slot.worker.start())) this.slots.delete(slot);
  }

  private async runBatch(slot: WorkerSlot, worker: RunWorker): Promise<void> {
    const { queue } = this;
    const { events, failures } = this.context;
    const runs = queue.take(Math.min(slot.batchSize, Math.ceil(queue.length / this.slots.size)));
    const { done, error, failed = done } = await worker.execute(runs);
    slot.batchSize = done === runs.length ? 2 * done : Math.max(1, done);
    if (done > 0) failures.noteSuccess();
    const hasFailed = error !== undefined && !(error instanceof Interrupted);
    queue.putBack(runs.filter((_, index) => index >= done && !(hasFailed && index === failed)));
    if (hasFailed) events.during(runs[failed], () => failures.passOver(error));
  }
}
