import { z } from 'zod';
import { tabulate } from '../../../core/arrays.js';
import { elementCount, type Geometry } from '../../../core/antennas/geometry.js';
import { phasor } from '../../../core/portable-math.js';
import { Random } from '../../../core/signal/random.js';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { codebookSteps, parallelGroups, requireFullRank, type Steps } from '../beams.js';
import { codebookSchema, planCodebook, planDft, type CodebookPlan } from '../codebook.js';
import { manifoldSetting, readManifold, type StoredManifold } from '../directions/manifold-file.js';
import type { Preparation } from '../procedure.js';
import { requireSingleAntenna, requireStorable, requireSynchronized, requireWaveforms } from '../requirements.js';
import { levelSetting, steerBySetting } from '../settings.js';

export const issacSettings = z.strictObject({
  snapshots: z.int().min(1).default(100).describe('Data symbols at each step of the sweep'),
  reconstruction: z
    .enum(['signal', 'covariance'])
    .default('signal')
    .describe('signal sends the same symbols at every step; covariance sends fresh ones'),
  codebook: codebookSchema,
  advanceBeams: z
    .int()
    .min(1)
    .optional()
    .describe('Beams to move on at each step; fewer than the chains makes groups overlap'),
  steerBy: steerBySetting
    .refine((entries) => entries.every(({ label }) => label !== 'ls'), 'ls is the baseline, which steers nothing.')
    .prefault('issac')
    .describe('The estimator whose angles aim the pilot beams; each of several gets pilots of its own'),
  pilotLength: z.int().min(1).default(4).describe('Pilot symbols through the aimed beams'),
  baselinePilotLength: z
    .int()
    .min(0)
    .optional()
    .describe('Pilots through every DFT beam, for ls; by default pilotLength, and 0 for none'),
  heldOutBeams: z
    .int()
    .min(0)
    .max(4096)
    .default(8)
    .describe('Beams of random phases that no estimator sees, for scoring without ground truth'),
  heldOutPilotLength: z.int().min(1).default(128).describe('Pilots through each of those'),
  dataLevelDb: levelSetting,
  pilotLevelDb: levelSetting,
  manifold: manifoldSetting,
});

type Settings = z.output<typeof issacSettings>;

export interface IssacSetup extends Omit<Settings, 'codebook' | 'advanceBeams' | 'baselinePilotLength' | 'manifold'> {
  readonly baselinePilotLength: number;
  readonly receiver: Bound<'receiver'>;
  readonly transmitter: Bound<'transmitter'>;
  /** Absent on a fully digital array, where each stage is one step that sets nothing. */
  readonly beamformer?: Bound<'beamformer'>;
  readonly geometry: Geometry;
  readonly carrierHz: number;
  readonly manifold?: StoredManifold;
  readonly steps: Readonly<Record<'sweep' | 'baseline' | 'heldOut', Steps>>;
}

export const ONE_STEP: Steps = [[]];

/** What an estimator has to steer by. */
export function sweepInputs(beamformer: Bound<'beamformer'> | undefined): string[] {
  return beamformer ? ['combiners', 'sweep'] : ['snapshots'];
}

export async function prepareIssac(preparation: Preparation<Settings>): Promise<IssacSetup> {
  const { roles, checkEstimator } = preparation;
  const { codebook, advanceBeams, pilotLength, baselinePilotLength = pilotLength, ...settings } = preparation.settings;
  const [receiver, transmitter] = [roles.one('receiver'), roles.one('transmitter')];
  const beamformer = roles.feeding(receiver);
  const { geometry } = (beamformer ?? receiver).spec;
  const elements = elementCount(geometry);
  if ((geometry.kind !== 'line' && geometry.kind !== 'planar') || elements < 2) {
    throw badSetting(
      ['procedure'],
      'is issac, which needs a line or planar array.',
      'Give the receiving device such a geometry, or use beam-sweep or find-directions.',
    );
  }
  requireSingleAntenna(transmitter);
  requireWaveforms(transmitter);
  requireSynchronized(receiver);
  for (const key of ['snapshots', 'pilotLength', 'baselinePilotLength', 'heldOutPilotLength'] as const) {
    requireStorable(receiver, preparation.settings[key] ?? 0, ['settings', key]);
  }
  for (const [index, entry] of settings.steerBy.entries()) {
    await checkEstimator(entry, ['settings', 'steerBy', index], sweepInputs(beamformer));
  }

  const [{ carrierHz }, manifold] = [preparation, await readManifold(preparation, elements)];
  const common = {
    ...settings,
    pilotLength,
    baselinePilotLength,
    receiver,
    transmitter,
    geometry,
    carrierHz,
    manifold,
  };
  if (!beamformer) return { ...common, steps: { sweep: ONE_STEP, baseline: ONE_STEP, heldOut: ONE_STEP } };

  const { chains } = beamformer.spec;
  if (advanceBeams !== undefined && advanceBeams > chains) {
    throw badSetting(
      ['settings', 'advanceBeams'],
      `is ${advanceBeams}, which would skip beams.`,
      `Set it to at most the ${chains} chains.`,
    );
  }
  const through = (plan: CodebookPlan, step?: number): Steps =>
    codebookSteps(beamformer, plan, parallelGroups(beamformer.spec, plan.count, step));
  const steps = {
    sweep: through(await planCodebook(codebook, geometry, preparation), advanceBeams),
    baseline: through(planDft(geometry)),
    heldOut: through(randomBeams(settings.heldOutBeams, elements)),
  };
  if (settings.reconstruction === 'signal') {
    requireFullRank(beamformer, steps.sweep, 'Use more beams or phase bits, or set reconstruction to covariance.');
  }
  return { ...common, beamformer, steps };
}

/** Each hears all directions alike, so an estimate predicts them only as well as it knows the whole channel. */
function randomBeams(count: number, elements: number): CodebookPlan {
  const random = new Random(['held-out beams']);
  return { kind: 'file', count, beams: tabulate([count, elements], () => phasor(random.uniform())) };
}
