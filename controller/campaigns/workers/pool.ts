/** Spreads runs over worker threads. Each asks for more when it is free, so uneven runs keep none waiting. */
import { Interrupted, patienceAfter } from '../../../core/checkpoint.js';
import type { RunQueue } from './queue.js';
import { RunWorker, type WorkerContext } from './worker.js';

/** One worker's place, which outlasts a worker that dies. */
interface Lane {
  worker?: RunWorker;
  /** How many runs to offer it next. */
  appetite: number;
}

export class Pool {
  private readonly lanes: Set<Lane>;
  /** Aborts with the error that ends the campaign. */
  private readonly failure = new AbortController();
  private readonly signal: AbortSignal;

  constructor(
    size: number,
    private readonly queue: RunQueue,
    private readonly context: WorkerContext,
  ) {
    this.lanes = new Set(Array.from({ length: size }, () => ({ appetite: 1 })));
    this.signal = AbortSignal.any([context.session.remote.signal, this.failure.signal]);
    this.signal.addEventListener('abort', () => this.lanes.forEach(({ worker }) => worker?.interrupt()));
  }

  /** Empties the queue, unless no worker can start. */
  async drain(): Promise<void> {
    try {
      await Promise.race([this.workInRounds(), patienceAfter(this.signal)]);
    } catch (error) {
      this.failure.signal.throwIfAborted();
      throw error;
    } finally {
      await Promise.all([...this.lanes].map(async ({ worker }) => worker?.close()));
    }
  }

  /** A round ends early for a pause, which begins once every worker is between runs. */
  private async workInRounds(): Promise<void> {
    while (this.queue.length > 0 && this.lanes.size > 0) {
      if (this.signal.aborted) throw new Interrupted();
      await this.context.session.holdWhilePaused();
      await Promise.all([...this.lanes].map((lane) => this.work(lane).catch((error) => this.failure.abort(error))));
      this.failure.signal.throwIfAborted();
    }
  }

  private async work(lane: Lane): Promise<void> {
    const { queue, signal, context } = this;
    while (queue.length > 0 && !signal.aborted && !context.session.remote.paused && this.lanes.has(lane)) {
      if (lane.worker?.alive) await this.feed(lane, lane.worker);
      else await this.staff(lane);
    }
  }

  private async staff(lane: Lane): Promise<void> {
    lane.worker = new RunWorker(this.context, { hasTwin: true });
    if (!(await lane.worker.start())) this.lanes.delete(lane);
  }

  private async feed(lane: Lane, worker: RunWorker): Promise<void> {
    const { queue } = this;
    const { events, failures } = this.context;
    const runs = queue.take(Math.min(lane.appetite, Math.ceil(queue.length / this.lanes.size)));
    const { done, error, failed = done } = await worker.execute(runs);
    lane.appetite = done === runs.length ? 2 * done : Math.max(1, done);
    if (done > 0) failures.noteSuccess();
    const hasFailed = error !== undefined && !(error instanceof Interrupted);
    queue.putBack(runs.filter((_, index) => index >= done && !(hasFailed && index === failed)));
    if (hasFailed) events.during(runs[failed], () => failures.passOver(error));
  }
}
