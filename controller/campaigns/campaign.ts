import { Interrupted, timeoutAfterAbort } from '../../core/checkpoint.js';
import { checkAnnotations } from '../../db/annotations.js';
import { readBaseline } from '../../db/calibrations.js';
import { Log, type CampaignSummary } from '../../db/log.js';
import type { Annotations, CampaignStart, RunId, Shard } from '../../db/records.js';
import { calibrationsUsed } from '../open-rig/calibration-validity.js';
import { checkShard, countRuns, outsideShard } from './cluster/shard.js';
import { asJson, describeRig, sharingJson } from '../open-rig/description.js';
import type { Devices } from '../open-rig/devices.js';
import type { Events } from '../open-rig/events.js';
import { Session, type SessionOptions } from '../open-rig/session.js';
import { planCampaign, type Plan, type PlanOptions } from './planning/plan.js';
import { scriptsOf } from './planning/programs.js';
import { recipeOf } from './planning/sources.js';
import { DriftWatch } from './running/drift.js';
import { Failures } from './running/failures.js';
import { preflight } from './running/preflight.js';
import { runsOf } from './running/runner.js';
import { RunQueue } from './workers/queue.js';
import { checkWorkers, Scheduler } from './workers/scheduler.js';

export interface ExecutionOptions extends SessionOptions {
  /** The threads that share the runs of a twin in memory. By default as many as gain time, up to one a core. */
  readonly workers?: number;
}

export interface CampaignOptions extends PlanOptions, ExecutionOptions, Annotations {
  /** Measures only this part of the runs. `mergeLogs` joins the parts. */
  readonly shard?: Shard;
}

/** What a new campaign and a resumed one differ in. */
export interface Job {
  readonly plan: Plan;
  /** The campaign to write, new or by its id. Called when the devices are known and nothing is set, so it may refuse. */
  campaign(devices: Devices, events: Events): CampaignStart | number;
  /** The runs to measure. Called once no other process can write the campaign. */
  runs(db: string): Iterable<RunId>;
}

/** Runs an experiment file as a new campaign in the log. */
export async function runCampaign(experimentPath: string, options: CampaignOptions = {}): Promise<CampaignSummary> {
  return runPlan(await planCampaign(experimentPath, options), options);
}

export function runPlan(plan: Plan, options: CampaignOptions): Promise<CampaignSummary> {
  const { tags, notes, shard } = options;
  checkAnnotations(options);
  checkShard(shard);
  const runs = countRuns(plan, shard);
  const campaign = (devices: Devices): CampaignStart => ({
    ...describeCampaign(plan, devices),
    runs,
    shard,
    tags,
    notes,
  });
  return execute({ plan, campaign, runs: () => runsOf(plan, outsideShard(plan, shard)) }, options);
}

/** Opens the rig, measures the job's runs, and closes the rig however that ends. */
export async function execute(job: Job, options: ExecutionOptions): Promise<CampaignSummary> {
  checkWorkers(options.workers);
  const { plan } = job;
  const prepare = async (devices: Devices, events: Events): Promise<CampaignStart | number> => {
    await preflight(plan, devices, events.warn);
    return job.campaign(devices, events);
  };
  const session = await Session.open({ rig: plan.points[0].rig, parts: plan.parts, prepare }, options);
  let failures: number;
  try {
    failures = await measureAll(job, session, options.workers);
  } catch (error) {
    const summary = await session.closeAfter(error);
    if (error instanceof Interrupted) return summary;
    throw error;
  }
  if (failures === 0) return session.close('done');
  return session.close('failed', `It went to its end, but ${failures} of its runs failed.`);
}

/** Gives the number of runs that failed and were passed over. */
async function measureAll(job: Job, session: Session, workers?: number): Promise<number> {
  const { plan } = job;
  const { devices, events, sink, remote, checkpoint } = session;
  const failures = new Failures(plan.experiment.onFailure, events.fault);
  const drift = new DriftWatch(plan.experiment.reference && readBaseline(sink.path, sink.campaign));
  const scheduler = new Scheduler({ plan, session, devices, events, sink, checkpoint, failures, drift }, workers);
  const { runs, runsTotal } = Log.read({ db: sink.path }, (log) => log.listing(sink.campaign));
  try {
    await Promise.race([
      scheduler.measure(new RunQueue(job.runs(sink.path), runsTotal - runs)),
      timeoutAfterAbort(remote.signal),
    ]);
  } finally {
    await session.stop();
    await scheduler.finish();
  }
  return scheduler.failures;
}

function describeCampaign(plan: Plan, devices: Devices): CampaignStart {
  const { name, sources, experiment, parts, points, metrics } = plan;
  const setupOf = sharingJson();
  const estimators = experiment.estimators.map(({ settings, ...entry }) => ({ ...entry, ...settings }));
  const { software, ...rig } = describeRig(points[0].rig, parts, devices);
  const scripts = scriptsOf(plan);
  return {
    name,
    ...rig,
    software: scripts.length > 0 ? { ...software, scripts } : software,
    experiment: asJson({
      ...experiment,
      name,
      estimators,
      metrics: metrics.map(({ name: use, statistics }) => ({ use, statistics })),
    }),
    points: points.map(({ params, setup }) => ({ params: asJson(params), setup: setupOf(setup) })),
    trials: experiment.trials,
    metrics: metrics.map(({ metric, ...description }) => description),
    calibrations: calibrationsUsed(points),
    recipe: recipeOf(sources),
  };
}
