import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { placed, type KeyPath } from '../../../core/errors.js';
import { sha256Hex } from '../../../core/hash.js';
import type { Overrides } from '../../../core/overrides.js';
import { validateBoth } from '../../../core/validation.js';
import { BEACON } from '../../../drivers/roles/scene.js';
import { readArrays } from '../../../formats/read.js';
import { MeasuredFiles } from '../../rig/calibration/apply.js';
import { prepareReference, type Reference } from '../../procedures/reference.js';
import { changedRig, type Experiment, type FullExperiment } from './experiment.js';
import { deviceResolver, knownSpecs, resolveRig, type DeviceResolver, type Rig } from '../../rig/rig.js';
import { TwinFiles } from '../../rig/twin-files.js';
import { locating } from '../../rig/yaml-file.js';
import type { Parts } from '../../rig/parts.js';
import type { EstimatorEntry } from '../../procedures/estimator-entry.js';
import type { Outline, Procedure } from '../../procedures/procedure.js';
import { checkEstimator, offerOf, planEstimator, requireWithinLimits, type PlannedEstimator } from './estimators.js';
import { requireAllowedCarrier, requireAllowedLevels, requireTunable } from '../../rig/limits.js';
import type { Origins } from './origins.js';
import { roleFinder } from '../../rig/roles.js';
import type { Sources } from './sources.js';

/** Settings that every procedure has. */
export const commonSettings = z.strictObject({
  carrierHz: z.number().min(1e3).optional().describe("What all devices are tuned to; by default the rig's"),
});

/** One sweep point, as plain data. */
export interface PointPlan {
  readonly params: Overrides;
  readonly rig: Rig;
  readonly carrierHz: number;
  readonly setup: object;
  readonly estimators: readonly PlannedEstimator[];
  /** The first point's serves the whole campaign. */
  readonly reference?: Reference;
}

export class PointPlanner {
  /** Points that differ only in the scene share one setup, which may hold a large codebook. */
  private readonly setups = new Map<string, object>();
  private readonly files: MeasuredFiles;
  private readonly deviceOf: DeviceResolver;
  private readonly twinFiles: TwinFiles;
  private lastSetup = {};

  constructor(
    private readonly sources: Sources,
    private readonly parts: Parts,
    private readonly procedure: Procedure,
  ) {
    this.files = new MeasuredFiles(sources);
    this.twinFiles = new TwinFiles(sources);
    this.deviceOf = deviceResolver(sources.rig, parts);
  }

  async plan(experiment: FullExperiment, params: Overrides, origins: Origins): Promise<PointPlan> {
    const { parts, procedure } = this;
    const rigFile = this.sources.rig;
    const written = await locating(origins.inRig(rigFile), () =>
      resolveRig(
        changedRig(rigFile.value, experiment, this.sources.twin),
        rigFile,
        parts,
        this.deviceOf,
        this.twinFiles,
      ),
    );
    const [{ carrierHz = written.carrierHz }, settings] = validateBoth(
      commonSettings,
      procedure.settings,
      experiment.settings,
      ['settings'],
    );
    await locating(origins.inRig(rigFile), () => requireTunable(written, carrierHz, parts));
    const rig = await locating(origins.inRig(rigFile), () => this.files.applyTo(written, carrierHz));
    if (carrierHz !== rig.carrierHz) requireAllowedCarrier(rig, carrierHz, ['settings', 'carrierHz']);
    const roles = roleFinder(rig, experiment.roles);
    requireAllowedLevels(rig, roles, settings);
    const known = Object.values(rig.devices).map((device) => [knownSpecs(device), device.pose, device.source?.pose]);
    const key = sha256Hex(JSON.stringify([carrierHz, settings, known, Boolean(rig.scene.beacon)]));
    const setup = this.setups.get(key) ?? (await this.prepare(experiment, rig, carrierHz, settings));
    this.setups.set(key, setup);
    const offer = offerOf(procedure, setup);
    const estimators = await Promise.all(
      experiment.estimators.map((entry) => planEstimator(entry, offer, parts.estimators)),
    );
    for (const entry of estimators)
      await this.checkLimits(entry, ['estimators', entry.label], procedure.outline?.(setup, entry.data));
    const reference = experiment.reference && prepareReference(experiment.reference, roles, carrierHz);
    return { params, rig, carrierHz, setup, estimators, reference };
  }

  private async checkLimits(entry: EstimatorEntry, path: KeyPath, outline: Outline | undefined): Promise<void> {
    // A campaign that an earlier release began must go on. Such an estimator then fails in its runs, as it did before.
    if (this.sources.hasBegun) return;
    requireWithinLimits(await this.parts.estimators.load(entry.use), entry, path, outline);
  }

  private async prepare(
    { roles }: Experiment,
    rig: Rig,
    carrierHz: number,
    settings: Record<string, unknown>,
  ): Promise<object> {
    const steering: [EstimatorEntry, KeyPath][] = [];
    const setup = await this.procedure.prepare({
      settings,
      roles: roleFinder(rig, roles),
      carrierHz,
      sampleRateHz: rig.sampleRateHz,
      beacon: rig.scene.beacon && BEACON,
      folder: this.sources.experiment.resolve('.'),
      loadPolicy: (name, path) => this.parts.policies.load(name, path),
      checkEstimator: async (entry, path, inputs) => {
        await checkEstimator(entry, path, this.parts.estimators, inputs);
        steering.push([entry, path]);
      },
      readArrays: async (file, path) => {
        const { experiment, data } = this.sources;
        const { arrays } = await placed(path, () => data.read(experiment.resolve(file), readArrays));
        return arrays;
      },
    });
    for (const [entry, path] of steering) {
      const outline =
        this.procedure.steeringOutline?.(setup, entry.label) ?? this.procedure.outline?.(setup, entry.label);
      await this.checkLimits(entry, path, outline);
    }
    return (this.lastSetup = sharingWith(this.lastSetup, setup));
  }
}

/** A swept setting changes little of a setup. The fields that it leaves alone, such as a codebook, are kept once. */
function sharingWith(last: Record<string, unknown>, setup: object): object {
  if (Object.getPrototypeOf(setup) !== Object.prototype) return setup;
  const shared = ([key, value]: [string, unknown]): [string, unknown] => [
    key,
    isDeepStrictEqual(last[key], value) ? last[key] : value,
  ];
  return Object.fromEntries(Object.entries(setup).map(shared));
}
