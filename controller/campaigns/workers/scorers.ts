/** Scores a linked rig's runs on worker threads, so that its devices can go on to the next run. */
import { Interrupted, timeoutAfterAbort } from '../../../core/checkpoint.js';
import { scoreAndEnd, type MeasuredRun } from '../running/execute-run.js';
import { Failures } from '../running/failures.js';
import { RunWorker, type Outcome, type WorkerContext } from './worker.js';

/** Scoring stays on the measuring thread until it has cost this much, in all and for the average run. */
const WORTH_A_THREAD_MS = 1000;
const WORTH_SENDING_MS = 2;
/** After a request to stop, an estimator has this long to finish a run that is measured. */
const STOP_GRACE_MS = 5000;

export class Scorers {
  /** Apart from the measuring thread's, whose runs succeed in between. */
  readonly failures: Failures;
  private readonly workers = new Set<RunWorker>();
  private readonly free: RunWorker[] = [];
  private readonly scoring = new Set<Promise<void>>();
  private starting?: Promise<void>;
  private hasLostOne = false;
  private readonly here = { runs: 0, ms: 0 };
  /** Aborts with the error that ends the campaign. */
  private readonly failure = new AbortController();

  /** @param most the number of threads that it may have */
  constructor(
    private maxWorkers: number,
    private readonly context: WorkerContext,
  ) {
    this.failures = new Failures(context.plan.experiment.onFailure, context.events.fault);
  }

  get hasFailed(): boolean {
    return this.failure.signal.aborted;
  }

  /** Returns once a worker has the run. No run waits in memory, so a stop has at most one to finish on each. */
  readonly score = async (measured: MeasuredRun): Promise<void> => {
    while (this.free.length === 0 && this.scoring.size > 0) {
      const helped = this.starting || this.workers.size < this.maxWorkers ? [this.addWorker()] : [];
      await Promise.race([...this.scoring, ...helped]);
    }
    if (this.hasFailed) throw new Interrupted();
    // What has killed one thread might take this one, and the devices, with it.
    if (this.hasLostOne && this.free.length === 0) await this.addWorker();
    const worker = this.free.pop();
    if (!worker || !this.handOver(measured, worker)) await this.scoreHere(measured);
  };

  /** Starts one more thread, if it may. */
  async addWorker(): Promise<void> {
    if (this.workers.size < this.maxWorkers)
      this.starting ??= this.startOne().finally(() => (this.starting = undefined));
    await this.starting;
  }

  async finish(): Promise<void> {
    this.maxWorkers = 0;
    try {
      await Promise.race([this.drain(), timeoutAfterAbort(this.context.session.remote.signal, STOP_GRACE_MS)]);
    } finally {
      await Promise.all([...this.workers].map((worker) => worker.close()));
    }
    this.failure.signal.throwIfAborted();
  }

  private async drain(): Promise<void> {
    while (this.scoring.size > 0) await Promise.all(this.scoring);
  }

  private async startOne(): Promise<void> {
    const worker = new RunWorker(this.context, { hasTwin: false });
    this.workers.add(worker);
    if (await worker.start()) this.free.push(worker);
    else this.maxWorkers = 0;
  }

  /** False if the worker has died meanwhile, or if a plugin's truth holds what cannot cross to a thread. */
  private handOver(measured: MeasuredRun, worker: RunWorker): boolean {
    let outcome: Promise<Outcome> | undefined;
    try {
      if (worker.alive) outcome = worker.score(measured);
    } catch {
      // It is scored here.
    }
    if (!outcome) {
      this.release(worker);
      return false;
    }
    const scoring: Promise<void> = outcome
      .then(({ error }) => this.context.events.during(measured.run, () => this.judge(error)))
      .catch((error: unknown) => this.failure.abort(error))
      .finally(() => {
        this.scoring.delete(scoring);
        this.release(worker);
      });
    this.scoring.add(scoring);
    return true;
  }

  private judge(error?: Error): void {
    if (error) this.failures.passOver(error);
    else this.failures.noteSuccess();
  }

  private release(worker: RunWorker): void {
    if (worker.alive) {
      this.free.push(worker);
    } else {
      this.workers.delete(worker);
      this.hasLostOne = true;
    }
  }

  private async scoreHere(measured: MeasuredRun): Promise<void> {
    const { context, here } = this;
    const startMs = performance.now();
    await scoreAndEnd(measured, { ...context, warn: context.events.warn });
    here.ms += performance.now() - startMs;
    here.runs++;
    const isWorthIt = here.ms > WORTH_A_THREAD_MS && here.ms / here.runs > WORTH_SENDING_MS;
    if (isWorthIt && this.workers.size === 0) void this.addWorker();
  }
}
