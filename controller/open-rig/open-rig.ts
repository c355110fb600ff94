import { resolve } from 'node:path';
import { z } from 'zod';
import { applyOverrides, type Overrides } from '../../core/overrides.js';
import { validate } from '../../core/validation.js';
import { checkAnnotations } from '../../db/annotations.js';
import type { Annotations, CampaignSource, CampaignStart } from '../../db/records.js';
import type { CampaignSummary } from '../../db/results.js';
import { ROLE_NAMES } from '../../drivers/roles/roles.js';
import { MeasuredFiles } from '../rig/calibration/apply.js';
import { calibrationsUsed } from './calibration-validity.js';
import { DataFiles } from '../rig/data-files.js';
import { withoutLinks } from '../rig/rig-copy.js';
import { resolveRig, type Rig } from '../rig/rig.js';
import { locating, YamlFile } from '../rig/yaml-file.js';
import { partsOfRig, withPlugins, type Parts } from '../rig/parts.js';
import { requireAllowedCarrier, requireTunable } from '../rig/limits.js';
import { roleFinder } from '../rig/roles.js';
import { RigHandle } from '../procedures/rig-handle.js';
import { asJson, describeRig } from './description.js';
import type { Devices } from './devices.js';
import { closeOnExit } from './exit-guard.js';
import { ManualRun } from './manual-run.js';
import { Session, type SessionOptions } from './session.js';

export interface OpenRigOptions extends SessionOptions, Annotations {
  /** Of its campaign in the log; by default `manual`. */
  readonly name?: string;
  /** Fixes the twin's paths and noise; by default 1. */
  readonly seed?: number;
  /** What the devices are tuned to at first; by default the rig's. */
  readonly carrierHz?: number;
  /** Values for any of the rig's keys, such as `{ 'scene.snrDb': 10 }`. */
  readonly set?: Overrides;
  /** Modules that add parts, besides those that the rig names. */
  readonly plugins?: readonly string[];
  /** Simulates every device, whatever links the rig gives. */
  readonly twin?: boolean;
}

const choicesSchema = z.object({
  name: z.string().min(1).default('manual'),
  seed: z.int().default(1),
  carrierHz: z.number().min(1e3).optional(),
});

/** A rig that a program drives step by step. In the log, its work is a campaign of one run. */
export class OpenRig extends RigHandle {
  /** @internal */
  constructor(
    private readonly manual: ManualRun,
    rig: Rig,
  ) {
    const roles = roleFinder(rig, {});
    super(
      manual.measurement,
      ROLE_NAMES.flatMap((role) => roles.all(role)),
      manual.perform,
    );
  }

  /** Its id in the log. */
  get campaign(): number {
    return this.manual.session.sink.campaign;
  }

  /** Whether its devices are real, simulated or both. */
  get source(): CampaignSource {
    return this.manual.session.devices.source;
  }

  /** Settles as `close` does, once the rig has been closed by anyone: by a signal too, or from the dashboard. */
  get closed(): Promise<CampaignSummary> {
    return this.manual.closed;
  }

  /** Resolves once all that was measured before the call is on disk. */
  saved(): Promise<void> {
    return this.manual.session.sink.committed();
  }

  /** Switches every source off and stops every positioner, at once. The rig stays open. Throws if one does not answer. */
  makeSafe(): Promise<void> {
    return this.manual.makeSafe();
  }

  /**
   * Makes the rig safe, ends its campaign and frees its links. It may be called more than once.
   *
   * @param error why the work failed, if it did
   */
  close(error?: unknown): Promise<CampaignSummary> {
    return this.manual.close(error);
  }
}

/**
 * Connects to a rig's devices and puts them at rest, with the transmitters off. An error that nothing catches closes
 * the rig, and so does a signal to stop, unless the program gives a `signal` of its own.
 */
export async function openRig(rigPath: string, options: OpenRigOptions = {}): Promise<OpenRig> {
  checkAnnotations(options);
  const { tags, notes } = options;
  const { name, seed, carrierHz: tunedHz } = validate(choicesSchema, options);
  const { rig, parts, carrierHz } = await readTunedRig(rigPath, { ...options, carrierHz: tunedHz });
  const prepare = async (devices: Devices): Promise<CampaignStart> => {
    await devices.adopt(rig);
    return {
      name,
      tags,
      notes,
      ...describeRig(rig, parts, devices),
      experiment: asJson({ name, procedure: 'manual', settings: { carrierHz }, seed, trials: 1, keep: 'all' }),
      points: [{ params: {}, setup: {} }],
      trials: 1,
      metrics: [],
      calibrations: calibrationsUsed([{ rig }]),
    };
  };
  const session = await Session.open({ rig, parts, prepare }, options);
  const manual = new ManualRun(session, { rig, parts, carrierHz, seed });
  closeOnExit(manual, { onSignals: !options.signal });
  await manual.begin();
  return new OpenRig(manual, rig);
}

async function readTunedRig(
  path: string,
  { set = {}, plugins = [], twin = false, carrierHz: tunedHz }: OpenRigOptions,
): Promise<{ rig: Rig; parts: Parts; carrierHz: number }> {
  const file = await YamlFile.read(path, 'rig');
  const parts = await withPlugins(
    await partsOfRig(file),
    plugins.map((plugin) => resolve(plugin)),
  );
  return locating(
    (key) => file.where(key),
    async () => {
      const changed = applyOverrides(file.value, set);
      const written = await resolveRig(twin ? withoutLinks(changed) : changed, file, parts);
      const carrierHz = tunedHz ?? written.carrierHz;
      requireAllowedCarrier(written, carrierHz, ['carrierHz']);
      await requireTunable(written, carrierHz, parts);
      const rig = await new MeasuredFiles({ rig: file, data: new DataFiles() }).applyTo(written, carrierHz);
      return { rig, parts, carrierHz };
    },
  );
}
