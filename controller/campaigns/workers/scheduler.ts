/** Decides where a campaign's runs are executed: in order on this thread, or on worker threads. */
import { availableParallelism, totalmem } from 'node:os';
import { InputError } from '../../../core/errors.js';
import type { Plan } from '../planning/plan.js';
import { executeRuns } from '../running/runner.js';
import { Pool } from './pool.js';
import type { RunQueue } from './queue.js';
import { Scorers } from './scorers.js';
import type { WorkerContext } from './worker.js';

export const MAX_WORKERS = 1024;

/** How much work this thread does alone, to learn what a run costs. All times here are the processor's. */
const TRIAL_S = 3;
/** What a worker spends before it is up to speed: on loading and compiling, and on planning each point. */
const START_S = 5;
const PLANNING_S = 0.0003;

export function checkWorkers(workers = 1): void {
  if (Number.isInteger(workers) && workers >= 1 && workers <= MAX_WORKERS) return;
  const cure = `Give a whole number from 1 to ${MAX_WORKERS}, or leave it out to use every core.`;
  throw new InputError({ code: 'BAD_SETTING', problem: `There cannot be ${workers} workers.`, cure });
}

/** The key of a rig's first link or set of faults. Either ties a run to those before it. */
export function firstKey({ points }: Plan, setting: 'link' | 'faults'): string | undefined {
  for (const { rig } of points) {
    if (rig.scene[setting]) return `scene.${setting}`;
    const name = Object.keys(rig.devices).find((device) => rig.devices[device][setting]);
    if (name !== undefined) return `devices.${name}.${setting}`;
  }
  return undefined;
}

/** A campaign's runs on their way through its threads. */
export class Scheduler {
  private scorers?: Scorers;

  /** @param workers by default as many as will gain time, up to one a core */
  constructor(
    private readonly context: WorkerContext,
    private readonly workers?: number,
  ) {}

  /** Resolves once the devices are free. */
  async measure(queue: RunQueue): Promise<void> {
    const { context, workers } = this;
    const [link, faults] = [firstKey(context.plan, 'link'), firstKey(context.plan, 'faults')];
    if (link !== undefined || context.devices.source !== 'twin') {
      const reason = link === undefined ? 'a real device' : `${link}, and a device serves one run at a time`;
      this.explain(`${reason}. The workers only estimate`);
      return this.measureAndScoreApart(queue);
    }
    if (faults === undefined) {
      const size = Math.min(workers ?? (await workAloneWhileBest(queue, context)), queue.length);
      if (size > 1) await new Pool(size, queue, context).drain();
    } else {
      this.explain(`${faults}, which count the frames of the whole campaign`);
    }
    await executeRuns(queue.takeWhile(), context);
  }

  /** Waits for the runs that are measured and not yet scored. */
  async finish(): Promise<void> {
    await this.scorers?.finish();
  }

  /** The number of runs that failed and were passed over. */
  get failures(): number {
    return this.context.failures.count + (this.scorers?.failures.count ?? 0);
  }

  private async measureAndScoreApart(queue: RunQueue): Promise<void> {
    const { context, workers } = this;
    if (workers === 1) return executeRuns(queue.takeWhile(), context);
    const maxWorkers = workers ?? Math.min(availableParallelism() - 1, workersThatFit());
    const scorers = (this.scorers = new Scorers(maxWorkers, context));
    if (workers !== undefined) await scorers.addWorker();
    const runs = queue.takeWhile(() => !scorers.hasFailed);
    await executeRuns(runs, { ...context, score: scorers.score });
  }

  private explain(obstacle: string): void {
    const { context, workers = 1 } = this;
    if (workers === 1) return;
    const message = `The runs are measured in order, and not on ${workers} workers, because the rig has ${obstacle}.`;
    context.events.warn('RUNS_IN_ORDER', message);
  }
}

/** Executes runs until workers would finish the rest sooner, and gives their number. */
async function workAloneWhileBest(queue: RunQueue, context: WorkerContext): Promise<number> {
  const startS = processorS();
  const total = queue.length;
  const cores = availableParallelism();
  const overheadS = START_S + PLANNING_S * context.plan.points.length;
  let workers = 1;
  const aloneIsBest = (): boolean => {
    const spentS = processorS() - startS;
    if (cores === 1 || spentS < TRIAL_S) return true;
    const remainingS = (spentS / (total - queue.length)) * queue.length;
    // Each is to work for at least twice as long as it takes to start.
    workers = Math.min(cores, queue.length, Math.floor(remainingS / (2 * overheadS)));
    if (workers > 1) workers = Math.min(workers, workersThatFit());
    return workers <= 1;
  };
  await executeRuns(queue.takeWhile(aloneIsBest), context);
  return workers;
}

function processorS(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** A worker needs no more memory than this whole process has needed for the same work. */
function workersThatFit(): number {
  const limitBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.floor(limitBytes / process.memoryUsage.rss()) - 1;
}
