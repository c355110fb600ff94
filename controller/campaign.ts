import { codeOf, messageOf, type Warning } from '../core/errors.js';
import { toJsonText, type JsonObject } from '../core/json.js';
import { version } from '../core/package.js';
import { Log, type CampaignSummary } from '../db/log.js';
import type { CampaignStart, Progress, RunSink } from '../db/records.js';
import { CampaignWriter } from '../db/writer.js';
import { writtenForm } from './files/rig.js';
import { planCampaign, type Plan, type PlanOptions } from './planning/plan.js';
import { Bench } from './running/bench.js';
import { Interrupted, makeCheckpoint } from './running/checkpoint.js';
import { connect } from './running/connections.js';
import { Events } from './running/events.js';
import { executeRun } from './running/execute-run.js';
import { preflight } from './running/preflight.js';

export interface CampaignOptions extends PlanOptions {
  /** The log; by default `beamrig.db`. */
  readonly db?: string;
  /** Stops the campaign after the current step. It then ends as `interrupted`, with all that was measured. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Called once for each kind of warning. The log has the first of each kind at every sweep point. */
  readonly onWarning?: (warning: Warning) => void;
}

/** Runs an experiment file as a new campaign in the log. */
export async function runCampaign(experimentPath: string, options: CampaignOptions = {}): Promise<CampaignSummary> {
  const { db = 'beamrig.db', signal, onProgress, onWarning } = options;
  const plan = await planCampaign(experimentPath, options);
  const connections = await connect(plan.points[0].rig, plan.parts);
  try {
    const bench = new Bench(connections);
    const doubts: Warning[] = [];
    await preflight(plan, bench, (code, message) => doubts.push({ code, message }));
    const writer = await CampaignWriter.start(db, describeCampaign(plan, bench), { onProgress });
    const events = new Events(writer, onWarning);
    for (const { code, message } of doubts) events.warner()(code, message);

    const stop = await executeAll(plan, bench, writer, events, signal).then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    for (const message of await bench.makeSafe()) events.warner()(`NOT_SAFE:${message}`, message);
    if (stop && !(stop.error instanceof Interrupted)) {
      events.record({ level: 'error', code: codeOf(stop.error) ?? 'UNEXPECTED', message: messageOf(stop.error) });
      await writer.finish('failed', messageOf(stop.error));
      throw stop.error;
    }
    await writer.finish(stop ? 'interrupted' : 'done');
    return Log.read(db, (log) => log.summary(writer.campaign));
  } finally {
    await connections.close();
  }
}

async function executeAll(
  plan: Plan,
  bench: Bench,
  sink: RunSink,
  events: Events,
  signal?: AbortSignal,
): Promise<void> {
  const checkpoint = makeCheckpoint(signal);
  for (const [point, { rig }] of plan.points.entries()) {
    if (point > 0) await bench.adopt(rig);
    for (let trial = 0; trial < plan.experiment.trials; trial++) {
      await checkpoint();
      await executeRun({ point, trial }, { plan, bench, sink, checkpoint, warn: events.warner({ point, trial }) });
    }
  }
}

function describeCampaign({ name, experiment, parts, points, metrics }: Plan, bench: Bench): CampaignStart {
  const json = (value: object): JsonObject => JSON.parse(toJsonText(value)) as JsonObject;
  const estimators = experiment.estimators.map(({ settings, ...entry }) => ({ ...entry, ...settings }));
  return {
    name,
    source: bench.source,
    experiment: json({
      ...experiment,
      name,
      estimators,
      metrics: metrics.map(({ name: use, statistics }) => ({ use, statistics })),
    }),
    rig: json(writtenForm(points[0].rig)),
    devices: json(bench.inventory),
    software: json({ beamrig: version, node: process.versions.node, plugins: parts.plugins }),
    points: points.map(({ params, setup }) => ({ params: json(params), setup: json(setup) })),
    trials: experiment.trials,
    metrics: metrics.map(({ metric, ...description }) => description),
  };
}
