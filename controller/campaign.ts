import { toJsonText, type JsonObject } from '../core/json.js';
import { version } from '../core/package.js';
import { checkAnnotations } from '../db/annotations.js';
import type { CampaignSummary } from '../db/log.js';
import type { Annotations, CampaignStart, Shard } from '../db/records.js';
import { calibrationsUsed } from './calibration/validity.js';
import { checkShard, countRuns, outsideShard } from './cluster/shard.js';
import { writtenForm } from './files/rig.js';
import { planCampaign, type Plan, type PlanOptions } from './planning/plan.js';
import { recipeOf } from './planning/sources.js';
import type { Bench } from './open-rig/devices.js';
import { conduct, type ConductOptions } from './running/conduct.js';
import { runsOf } from './running/runner.js';

export interface CampaignOptions extends PlanOptions, ConductOptions, Annotations {
  /** Measures only this part of the runs. `mergeLogs` joins the parts. */
  readonly shard?: Shard;
}

/** Runs an experiment file as a new campaign in the log. */
export async function runCampaign(experimentPath: string, options: CampaignOptions = {}): Promise<CampaignSummary> {
  checkAnnotations(options);
  checkShard(options.shard);
  return runPlan(await planCampaign(experimentPath, options), options);
}

export function runPlan(plan: Plan, options: CampaignOptions): Promise<CampaignSummary> {
  const { tags, notes, shard } = options;
  const runs = countRuns(plan, shard);
  const campaign = (bench: Bench): CampaignStart => ({ ...describeCampaign(plan, bench), runs, shard, tags, notes });
  return conduct({ plan, campaign, runs: () => runsOf(plan, outsideShard(plan, shard)) }, options);
}

function describeCampaign({ name, sources, experiment, parts, points, metrics }: Plan, bench: Bench): CampaignStart {
  const json = (value: object): JsonObject => JSON.parse(toJsonText(value)) as JsonObject;
  const estimators = experiment.estimators.map(({ settings, ...entry }) => ({ ...entry, ...settings }));
  // A driver may fix what the rig file never says, such as a surface's rows. Without that, its codes mean nothing.
  const devices = Object.entries(bench.inventory).map(
    ([device, found]) => [device, { ...found, specs: points[0].rig.devices[device].specs }] as const,
  );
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
    devices: json(Object.fromEntries(devices)),
    software: json({ beamrig: version, node: process.versions.node, plugins: parts.plugins }),
    points: points.map(({ params, setup }) => ({ params: json(params), setup: json(setup) })),
    trials: experiment.trials,
    metrics: metrics.map(({ metric, ...description }) => description),
    calibrations: calibrationsUsed(points),
    recipe: recipeOf(sources),
  };
}
