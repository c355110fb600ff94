/** Decides where a campaign's runs are executed: in order on this thread, or on worker threads. */
import { availableParallelism, totalmem } from 'node:os';
import { InputError } from '../../core/errors.js';
import type { Plan } from '../planning/plan.js';
import { executeRuns } from '../running/runner.js';
import { Pool, type PoolContext } from './pool.js';
import type { RunQueue } from './queue.js';

export const MOST_WORKERS = 1024;

/** How much work this thread does alone, to learn what a run costs. All times here are the processor's. */
const TRIAL_S = 1;
/** What a worker spends before it is up to speed: on loading and compiling, and on planning each point. */
const START_S = 1;
const PLANNING_S = 0.001;

export function checkWorkers(workers = 1): void {
  if (Number.isInteger(workers) && workers >= 1 && workers <= MOST_WORKERS) return;
  const cure = `Give a whole number from 1 to ${MOST_WORKERS}, or leave it out to use every core.`;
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

/** @param workers by default as many as will gain time, up to one a core */
export async function spreadRuns(queue: RunQueue, context: PoolContext, workers?: number): Promise<void> {
  const obstacle = obstacleTo(context);
  if (obstacle !== undefined && workers !== undefined && workers > 1) {
    const message = `The runs go in order on one thread, and not on ${workers} workers, because ${obstacle}.`;
    context.events.warn('WORKERS_UNUSED', message);
  }
  if (obstacle === undefined) {
    const size = Math.min(workers ?? (await workAloneWhileBest(queue, context)), queue.length);
    if (size > 1) await new Pool(size, queue, context).drain();
  }
  await executeRuns(queue.takeWhile(), context);
}

function obstacleTo({ plan, bench }: PoolContext): string | undefined {
  const [link, faults] = [firstKey(plan, 'link'), firstKey(plan, 'faults')];
  if (link !== undefined) return `the rig has ${link}, and a device on a link can serve one run at a time`;
  if (faults !== undefined) return `the rig has ${faults}, which count the frames of the whole campaign`;
  return bench.source === 'twin' ? undefined : 'the rig has a real device';
}

/** Executes runs until workers would finish the rest sooner, and gives their number. */
async function workAloneWhileBest(queue: RunQueue, context: PoolContext): Promise<number> {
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
