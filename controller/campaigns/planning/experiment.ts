import { z } from 'zod';
import { suggestName } from '../../../core/names.js';
import { applyOverrides, flatten, type Overrides } from '../../../core/overrides.js';
import { STATISTICS } from '../../../core/statistics.js';
import { badSetting, isRecord, namedBy, oneOrMore, section, validate } from '../../../core/validation.js';
import { referenceSchema } from '../../procedures/reference.js';
import { estimatorListSchema, type EstimatorEntry } from '../../procedures/estimator-entry.js';
import { fieldOf } from '../../../core/json.js';
import { withoutLinks } from '../../rig/rig-copy.js';
import { pluginsSetting } from '../../rig/parts.js';
import { descriptionSetting } from '../../rig/rig.js';
import { pinSweep, sweepSchema } from './sweep.js';

const mapping = section(z.looseObject({}));

export const metricKeys = z.strictObject({ use: z.string(), statistics: oneOrMore(z.enum(STATISTICS)).optional() });
const metricEntry = namedBy('use', metricKeys);

export const experimentSchema = z.strictObject({
  name: z
    .union([z.string().min(1), z.number().transform(String)])
    .optional()
    .describe("For the log; by default the file's"),
  description: descriptionSetting,
  rig: z.string().optional().describe('The rig file, relative to this one; --rig overrides it'),
  plugins: pluginsSetting,
  procedure: z.string().describe('What to measure'),
  settings: mapping.default({}).describe("The procedure's"),
  roles: section(z.record(z.string(), z.string()))
    .default({})
    .describe('Which device fills a role, where several could'),
  scene: mapping.optional().describe("Changes to the rig's scene"),
  devices: mapping.optional().describe("Changes to the rig's devices"),
  sweep: sweepSchema.describe('A grid (for each key a list of values, or `{ from, to, step }`), or a list of points'),
  trials: z.int().min(1).max(10_000_000).default(1).describe('Runs at each sweep point'),
  seed: z.int().default(1).describe('Fixes the symbols sent, and in the twin the paths and the noise'),
  draws: z
    .enum(['paired', 'independent'])
    .default('paired')
    .describe('In the twin, whether a trial has the same random paths at every sweep point, or each run has its own'),
  estimators: estimatorListSchema
    .optional()
    .describe("Names, or `{ use, label, data, ...settings }`; by default the procedure's"),
  metrics: oneOrMore(metricEntry).optional().describe("Names, or `{ use, statistics }`; by default the procedure's"),
  reference: section(referenceSchema).optional().describe('Measures one state again at intervals, and logs its drift'),
  onFailure: z.enum(['stop', 'continue']).default('stop').describe('What the campaign does when a run cannot finish'),
  runAttempts: z
    .int()
    .min(1)
    .max(100)
    .default(5)
    .describe('Tries of a run during which a device restarts or loses its state'),
  keep: z
    .enum(['all', 'metrics'])
    .default('all')
    .describe('`metrics` leaves out captures and results, for large simulations'),
});

export type Experiment = z.output<typeof experimentSchema>;

/** An experiment once the procedure has supplied what it left open. */
export type FullExperiment = Experiment & { readonly estimators: readonly EstimatorEntry[] };

const isEstimatorKey = (key: string): boolean => /^estimators\.[^.]+\./.test(key);

function filtered(overrides: Overrides, keep: (key: string) => boolean): Overrides {
  return Object.fromEntries(Object.entries(overrides).filter(([key]) => keep(key)));
}

/** Checks an experiment with the command line's overrides in it, apart from those of `withEstimatorOverrides`. */
export function parseExperiment(value: Readonly<Record<string, unknown>>, overrides: Overrides): Experiment {
  const { sweep, rest } = pinSweep(
    'sweep' in overrides ? overrides.sweep : value.sweep,
    filtered(overrides, (key) => key !== 'sweep'),
  );
  return validate(
    experimentSchema,
    applyOverrides(
      { ...value, sweep },
      filtered(rest, (key) => !isEstimatorKey(key)),
    ),
  );
}

/** Applies the overrides that name an estimator by its label, such as `estimators.issac.method`, and no others. */
export function withEstimatorOverrides(experiment: FullExperiment, overrides: Overrides): FullExperiment {
  const byLabel = Object.fromEntries(experiment.estimators.map(({ label, settings }) => [label, settings]));
  const own = filtered(overrides, isEstimatorKey);
  requireKnownNames('estimators', Object.keys(own), Object.keys(byLabel));
  const changed = applyOverrides({ estimators: byLabel }, own).estimators;
  return {
    ...experiment,
    estimators: experiment.estimators.map((entry) => ({ ...entry, settings: changed[entry.label] })),
  };
}

/** The experiment at one sweep point. */
export function atPoint(experiment: FullExperiment, params: Overrides): FullExperiment {
  return withEstimatorOverrides(
    applyOverrides(
      experiment,
      filtered(params, (key) => !isEstimatorKey(key)),
    ),
    params,
  );
}

/** The rig's value with the experiment's changes to its scene and devices, and for its `twin` without links. */
export function changedRig(
  rig: Readonly<Record<string, unknown>>,
  { scene, devices }: Experiment,
  twin = false,
): object {
  const changes = { ...flatten(scene, 'scene'), ...flatten(devices, 'devices') };
  const deviceKeys = Object.keys(changes).filter((key) => key.startsWith('devices.'));
  const names = isRecord(rig.devices) ? Object.keys(rig.devices) : [];
  requireKnownNames('devices', deviceKeys, names);
  // A scene of another kind replaces the rig's, but is still served where the rig says.
  const address = fieldOf(rig, 'scene', 'link');
  const isServed = Boolean(address) && !Array.isArray(address);
  const changed = isServed ? servedAt(address, applyOverrides(rig, changes)) : applyOverrides(rig, changes);
  return twin ? withoutLinks(changed) : changed;
}

/** A traced link that the experiment wrote over the address replaces the rig's traced link. */
function servedAt(address: unknown, rig: Readonly<Record<string, unknown>>): Readonly<Record<string, unknown>> {
  const link = fieldOf(rig, 'scene', 'link');
  return applyOverrides(rig, { 'scene.link': address, ...(Array.isArray(link) && { 'scene.tracedLink': link }) });
}

function requireKnownNames(group: string, keys: readonly string[], known: readonly string[]): void {
  const unknown = keys.map((key) => key.split('.')[1]).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw badSetting([group, unknown], `is none of the ${group}.`, suggestName(unknown, known));
}
