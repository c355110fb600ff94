/** A worker thread. It plans the campaign again, and then executes runs on a twin of its own, or scores a linked rig's. */
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { RunId } from '../../../db/records.js';
import { planFrom, type Plan } from '../planning/plan.js';
import { requireUnchanged } from '../../procedures/program/script.js';
import { requireSameFiles, requireSamePlugins } from '../planning/sameness.js';
import { sourcesOf } from '../planning/sources.js';
import { Devices } from '../../open-rig/devices.js';
import { makeCheckpoint } from '../../../core/checkpoint.js';
import { connect } from '../../open-rig/connections.js';
import { DriftWatch } from '../running/drift.js';
import { endUnfinished, scoreAndEnd, type MeasuredRun } from '../running/execute-run.js';
import { executeUntilSound, type AttemptContext } from '../running/runner.js';
import { sendable, type Order, type Report, type WorkerData } from './messages.js';
import { Outbox } from './outbox.js';

/** Long enough that asking for more costs little, and short enough that a pause is prompt and all workers end together. */
const TIME_SLICE_MS = 100;

const port = parentPort as MessagePort;
const data = workerData as WorkerData;
const outbox = new Outbox((report) => port.postMessage(report));
const stop = new AbortController();

async function planAgain({ recipe, plugins, scripts }: WorkerData): Promise<Plan> {
  await requireSamePlugins(plugins);
  await requireUnchanged(scripts);
  await requireSameFiles(recipe.data);
  return planFrom(sourcesOf(recipe));
}

async function connectTwin(plan: Plan): Promise<AttemptContext> {
  const devices = new Devices(await connect(plan.points[0].rig, plan.parts, outbox.fault));
  const drift = new DriftWatch();
  return { plan, devices, drift, sink: outbox, events: outbox, checkpoint: makeCheckpoint(stop.signal) };
}

async function execute(runs: readonly RunId[], context: AttemptContext): Promise<Report> {
  const untilMs = performance.now() + TIME_SLICE_MS;
  let done = 0;
  try {
    do {
      await context.checkpoint();
      data.position[0] = done;
      outbox.begin(runs[done]);
      await executeUntilSound(runs[done], context);
    } while (++done < runs.length && performance.now() < untilMs);
    return { type: 'idle', done };
  } catch (error) {
    await context.devices.makeSafe();
    return { type: 'idle', done, error: sendable(error) };
  }
}

async function score(measured: MeasuredRun, plan: Plan): Promise<Report> {
  outbox.begin(measured.run);
  try {
    await scoreAndEnd(measured, { plan, sink: outbox, warn: outbox.warn });
    return { type: 'idle', done: 1 };
  } catch (error) {
    await endUnfinished(measured.run, error, outbox, measured.totals);
    return { type: 'idle', done: 0, error: sendable(error) };
  }
}

function report(idle: Report): void {
  outbox.flush();
  port.postMessage(idle);
}

const plan = await planAgain(data);
const twin = data.hasTwin ? await connectTwin(plan) : undefined;
port.on('message', (order: Order) => {
  if (order.type === 'execute' && twin) void execute(order.runs, twin).then(report);
  else if (order.type === 'score') void score(order.measured, plan).then(report);
  else if (order.type === 'taken') outbox.taken(order.bytes);
  else if (order.type === 'stop') stop.abort();
});
report({ type: 'idle', done: 0 });
