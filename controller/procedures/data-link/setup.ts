import { z } from 'zod';
import type { ComplexVector } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { frameSettings, requirePilots, testPayload, type FrameFormat } from '../../../estimators/qam/frame.js';
import { captureSamples } from '../../../estimators/qam/qam.js';
import { beamformerOf, chainsOfBeam } from '../link-ends.js';
import type { Preparation } from '../procedure.js';
import { requireStorable, requireWaveforms } from '../requirements.js';
import { levelSetting } from '../settings.js';
import { TRAININGS, trainingSetting } from './trainings.js';

export const dataLinkSettings = frameSettings.extend({
  frames: z.int().min(1).max(1024).default(1).describe('Whole frames in the capture, which is one frame longer'),
  levelDb: levelSetting,
  training: trainingSetting,
});

type Settings = z.output<typeof dataLinkSettings>;

/** A beamformer, and how many of its first chains carry the data. */
export interface Beam {
  readonly beamformer: Bound<'beamformer'>;
  readonly chains: number;
}

export interface DataLinkSetup {
  readonly transmitter: Bound<'transmitter'>;
  readonly receiver: Bound<'receiver'>;
  readonly sending?: Beam;
  readonly receiving?: Beam;
  readonly surfaces: readonly Bound<'surface'>[];
  readonly format: FrameFormat;
  /** Kept here, so that a log is always scored against what was sent. */
  readonly payload: ComplexVector;
  readonly samples: number;
  readonly levelDb: number;
  readonly training: { readonly procedure: keyof typeof TRAININGS; readonly setup: object };
  /** Of the training's choices. */
  readonly labels: readonly string[];
}

export function dataTag(label: string): string {
  return `data:${label}`;
}

export async function prepareDataLink(preparation: Preparation<Settings>): Promise<DataLinkSetup> {
  const { roles } = preparation;
  const { frames, levelDb, training: chosen, ...format } = preparation.settings;
  const [transmitter, receiver] = [roles.one('transmitter'), roles.one('receiver')];
  const samples = captureSamples(format, frames);
  requireWaveforms(transmitter);
  requirePilots(format, ['settings']);
  requireStorable(receiver, samples, ['settings', 'frames']);

  const { procedure, ...settings } = chosen;
  const training = TRAININGS[procedure];
  const setup = await underTraining(async () => training.prepare({ ...preparation, settings: settings as never }));
  const [sending, receiving] = [beamformerOf(roles, transmitter), roles.feeding(receiver)];
  return {
    transmitter,
    receiver,
    sending: sending && { beamformer: sending, chains: chainsOfBeam(sending) },
    receiving: receiving && { beamformer: receiving, chains: training.chains?.(setup) ?? chainsOfBeam(receiving) },
    surfaces: roles.all('surface'),
    format,
    payload: testPayload(format),
    samples,
    levelDb,
    training: { procedure, setup },
    labels: training.labels(setup),
  };
}

/** A procedure names its settings as `settings.KEY`, and here they are `settings.training.KEY`. */
async function underTraining<Setup>(prepare: () => Promise<Setup>): Promise<Setup> {
  try {
    return await prepare();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const moved = (text: string): string => text.replaceAll(/\bsettings\.(?=\w)/g, 'settings.training.');
    const path = error.path?.[0] === 'settings' ? error.path.toSpliced(1, 0, 'training') : error.path;
    throw new InputError({ code: error.code, problem: moved(error.problem), cure: moved(error.cure), path });
  }
}
