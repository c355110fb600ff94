import type { Worker } from 'node:worker_threads';
import { BeamrigError, messageOf } from '../../../core/errors.js';
import { startThread } from '../../../core/threads.js';
import type { RunId } from '../../../db/records.js';
import type { CampaignWriter } from '../../../db/writer.js';
import { scriptsOf } from '../planning/programs.js';
import { recipeOf } from '../planning/sources.js';
import { endUnfinished, type MeasuredRun } from '../running/execute-run.js';
import type { RunnerContext } from '../running/runner.js';
import { revived, type Notice, type Order, type Report, type WorkerData } from './messages.js';

export interface WorkerContext extends RunnerContext {
  readonly sink: CampaignWriter;
}

export interface Outcome {
  /** How many of the runs that were asked for are done. */
  readonly done: number;
  readonly error?: Error;
  /** Which run the error is of, if not the one after those. A thread that dies loses what it had not yet reported. */
  readonly failed?: number;
}

/** A campaign's hold on one worker thread. It passes all that the thread reports on to the log. */
export class RunWorker {
  /** Why the thread has ended, once it has. */
  private death?: string;
  private logFailure?: Error;
  private readonly thread: Worker;
  private settle?: (outcome?: Outcome) => void;
  /** Of the present order: how many runs are done, and whether the log has the start of the next. */
  private done = 0;
  private open = false;
  private readonly position = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

  constructor(
    private readonly context: WorkerContext,
    { hasTwin }: Pick<WorkerData, 'hasTwin'>,
  ) {
    const { sources, parts } = context.plan;
    const workerData: WorkerData = {
      recipe: recipeOf(sources),
      plugins: parts.plugins,
      scripts: scriptsOf(context.plan),
      hasTwin,
      position: this.position,
    };
    this.thread = startThread('#run-thread', workerData);
    this.thread.on('message', (report: Report) => this.receive(report));
    this.thread.on('error', (error) => (this.death ??= messageOf(error)));
    this.thread.on('exit', (status) => {
      this.death ??= `it exited with status ${status}`;
      this.settle?.();
    });
  }

  get alive(): boolean {
    return this.death === undefined;
  }

  /** Resolves once the thread is ready, or has failed to start and been warned of. Call it straight away. */
  async start(): Promise<boolean> {
    await this.idle();
    if (this.alive) return true;
    const message = `A worker thread could not start, and the campaign goes on without it: ${this.death}`;
    this.tell({ kind: 'warn', key: 'WORKER_UNAVAILABLE', message });
    return false;
  }

  /** Executes the first of these runs, and perhaps more. A thread that dies fails the run that it was in. */
  execute(runs: readonly RunId[]): Promise<Outcome> {
    this.position[0] = 0;
    this.open = false;
    this.send({ type: 'execute', runs });
    return this.outcomeOf(runs);
  }

  /** Scores a run that the log has the start of, and ends it. Throws at once if the run cannot be sent. */
  score(measured: MeasuredRun): Promise<Outcome> {
    this.send({ type: 'score', measured });
    this.open = true;
    return this.outcomeOf([measured.run]);
  }

  /** Asks the thread to stop at its next step. */
  interrupt(): void {
    this.send({ type: 'stop' });
  }

  /** Ends the thread wherever it is. The log hears no more of it. */
  async close(): Promise<void> {
    this.settle = undefined;
    this.thread.removeAllListeners('message');
    await this.thread.terminate();
  }

  private async outcomeOf(runs: readonly RunId[]): Promise<Outcome> {
    this.done = 0;
    const outcome = await this.idle();
    if (this.logFailure) throw this.logFailure;
    if (outcome) return outcome;
    const { done } = this;
    if (done === runs.length) return { done };
    const failed = Math.max(done, this.position[0]);
    return { done, failed, error: await this.failByDeath(runs[failed], this.open && failed === done) };
  }

  private idle(): Promise<Outcome | undefined> {
    return new Promise((resolve) => (this.settle = resolve));
  }

  private send(order: Order): void {
    this.thread.postMessage(order);
  }

  private receive(report: Report): void {
    if (report.type === 'idle') {
      this.settle?.({ done: report.done, error: report.error && revived(report.error) });
      return;
    }
    if (report.type === 'notice') return this.tell(report.notice);
    const { batch, done, open } = report;
    this.done += done;
    this.open = open;
    this.context.sink.pass(batch);
    this.context.sink.room().then(
      () => this.send({ type: 'taken', bytes: batch.bytes }),
      (error: Error) => {
        this.logFailure = error;
        this.settle?.();
      },
    );
  }

  private tell({ kind, key, message, run }: Notice): void {
    const { events } = this.context;
    events.during(run, () => events[kind](key, message));
  }

  private async failByDeath(run: RunId, isInLog: boolean): Promise<Error> {
    const error = new BeamrigError({
      code: 'WORKER_DIED',
      problem: `A worker thread died at point ${run.point}, trial ${run.trial}: ${this.death}.`,
      cure: '"beamrig resume" goes on from there. If memory ran out, give it --workers 1.',
    });
    const { sink } = this.context;
    if (!isInLog) await sink.write({ type: 'run-start', run });
    await endUnfinished(run, error, sink);
    return error;
  }
}
