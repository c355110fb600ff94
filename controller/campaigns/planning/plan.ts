import { basename, extname, relative, resolve } from 'node:path';
import type { Warning } from '../../../core/errors.js';
import type { Overrides } from '../../../core/overrides.js';
import { badSetting, validate } from '../../../core/validation.js';
import type { MetricDescription } from '../../../db/records.js';
import { DataFiles } from '../../rig/data-files.js';
import {
  atPoint,
  parseExperiment,
  withEstimatorOverrides,
  type Experiment,
  type FullExperiment,
} from './experiment.js';
import { expandSweep } from './sweep.js';
import { locating, YamlFile } from '../../rig/yaml-file.js';
import type { Metric } from '../../metrics/metric.js';
import { partsOfRig, withPlugins, type Parts } from '../../rig/parts.js';
import { estimatorListSchema } from '../../procedures/estimator-entry.js';
import type { Procedure } from '../../procedures/procedure.js';
import { Origins } from './origins.js';
import { PointPlanner, type PointPlan } from './point.js';
import type { Sources } from './sources.js';
import { warnOfUnmeasured } from './unmeasured.js';

const REPORT_EVERY_MS = 1000;

export interface PlanOptions {
  /** A rig file in place of the one that the experiment names. */
  readonly rig?: string;
  /** Values for any of the experiment's keys, such as `{ trials: 5, 'scene.snrDb': 0 }`. */
  readonly set?: Overrides;
  /** Modules that add parts, besides those that the two files name. */
  readonly plugins?: readonly string[];
  /** Simulates every device, whatever links the rig gives. */
  readonly twin?: boolean;
  /** Called about once a second while the points of a long sweep are checked. */
  readonly onPlanning?: (progress: { readonly checked: number; readonly points: number }) => void;
}

export interface PlannedMetric extends MetricDescription {
  readonly metric: Metric;
}

/** A campaign with every file read and every point checked, before any device is touched. */
export interface Plan {
  readonly name: string;
  readonly sources: Sources;
  readonly experiment: FullExperiment;
  readonly parts: Parts;
  readonly procedure: Procedure;
  readonly metrics: readonly PlannedMetric[];
  readonly points: readonly PointPlan[];
  readonly warnings: readonly Warning[];
}

export async function planCampaign(path: string, options: PlanOptions = {}): Promise<Plan> {
  return planFrom(await readSources(path, options), options.onPlanning);
}

/** Reads the experiment and its rig. It loads no plugin. */
export async function readSources(path: string, options: PlanOptions): Promise<Sources> {
  const { set = {}, twin } = options;
  const experiment = await YamlFile.read(path, 'experiment');
  const named = (): string => rigPathOf(parseExperiment(experiment.value, set), experiment);
  const rigPath = options.rig ?? (await locating(new Origins(experiment, set).inExperiment, named));
  const rig = await YamlFile.read(rigPath, 'rig');
  const plugins = options.plugins?.map((plugin) => resolve(plugin));
  return { experiment, rig, set, plugins, twin, data: new DataFiles() };
}

export function planFrom(sources: Sources, onPlanning?: PlanOptions['onPlanning']): Promise<Plan> {
  const { experiment: file, rig: rigFile, set, plugins = [] } = sources;
  const origins = new Origins(file, set);
  return locating(origins.inExperiment, async () => {
    const written = parseExperiment(file.value, set);

    const parts = await withPlugins(await partsOfRig(rigFile), [
      ...written.plugins.map((plugin) => file.resolve(plugin)),
      ...plugins,
    ]);
    const procedure = await parts.procedures.load(written.procedure, ['procedure']);
    const estimators = written.estimators ?? validate(estimatorListSchema, procedure.defaults.estimators);
    const pinned = Object.fromEntries(Object.entries(set).filter(([key]) => !(key in written.sweep)));
    const spelt = { ...written, procedure: parts.procedures.spelling(written.procedure), estimators };
    const experiment = withEstimatorOverrides(spelt, pinned);
    const metrics = await planMetrics(experiment, procedure, parts);

    const planner = new PointPlanner(sources, parts, procedure);
    const points: PointPlan[] = [];
    const sweep = expandSweep(experiment.sweep);
    let reportedMs = performance.now();
    for (const [index, params] of sweep.entries()) {
      if (performance.now() - reportedMs > REPORT_EVERY_MS) {
        reportedMs = performance.now();
        onPlanning?.({ checked: index, points: sweep.length });
      }
      const here = origins.at(index, params);
      points.push(await locating(here.inExperiment, () => planner.plan(atPoint(experiment, params), params, here)));
    }
    const name = experiment.name ?? basename(file.path, extname(file.path));
    return {
      name,
      sources,
      experiment,
      parts,
      procedure,
      metrics,
      points,
      warnings: [...(procedure.warnings?.(points) ?? []), ...warnOfUnmeasured(points, procedure)],
    };
  });
}

function rigPathOf({ rig }: Experiment, file: YamlFile): string {
  if (rig === undefined) throw badSetting(['rig'], 'is missing.', 'Name the rig file here, or with --rig.');
  const [absolute, nearby] = [file.resolve(rig), relative('.', file.resolve(rig))];
  return nearby.startsWith('..') ? absolute : nearby;
}

function planMetrics(
  { metrics, reference, settings }: Experiment,
  procedure: Procedure,
  parts: Parts,
): Promise<PlannedMetric[]> {
  const usual = [
    ...procedure.defaults.metrics,
    ...(procedure.metricsFor?.(settings) ?? []),
    ...(reference ? ['driftDeg'] : []),
  ];
  const entries: NonNullable<Experiment['metrics']> = metrics ?? usual.map((use) => ({ use }));
  return Promise.all(
    entries.map(async ({ use: typed, statistics }, index) => {
      const name = parts.metrics.spelling(typed);
      if (entries.findIndex(({ use }) => parts.metrics.spelling(use) === name) < index) {
        throw badSetting(
          ['metrics', index],
          `repeats ${name}.`,
          `Name it once: { use: ${name}, statistics: [median, p90] }.`,
        );
      }
      const metric = await parts.metrics.load(name, ['metrics', index]);
      return {
        name,
        title: metric.title,
        axis: metric.axis,
        ...(metric.domain && { domain: metric.domain }),
        statistics: statistics?.length ? statistics : [metric.statistic],
        metric,
      };
    }),
  );
}
