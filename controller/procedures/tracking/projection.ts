/**
 * The projection of Zhou, Yang, Zhang and Jiang, "Channel Estimation and Projection for RIS-assisted MIMO Using
 * Zadoff-Chu Sequences", in closed loop: train, find each path's Doppler shift, and configure for a later time.
 */
import { z } from 'zod';
import { range } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { badSetting } from '../../../core/validation.js';
import { change } from '../../../drivers/roles/roles.js';
import type { ZcSageResult } from '../../../estimators/ris/zc-sage.js';
import { stateAt } from '../captures.js';
import { requireSynchronized } from '../requirements.js';
import { trainingDataset } from '../ris/datasets.js';
import { trainingSettings } from '../ris/settings.js';
import { prepareRis } from '../ris/setup.js';
import { Trainer } from '../ris/trainer.js';
import { steerBySetting } from '../settings.js';
import { aimOf, stepsOf } from './aims.js';
import { definePolicy } from './policy.js';

/** Across the flat band. They average the power truly for delays that spread over up to 10 samples. */
const FREQUENCIES = 8;

const UNUSED = { heldOutPatterns: true, scoreAfterSymbols: true, levelDb: true, user: true } as const;
const FREE_RUNNING = { tracking: true, trackingSymbols: true, referenceEvery: true } as const;

const settings = trainingSettings.omit({ ...UNUSED, ...FREE_RUNNING }).extend({
  steerBy: steerBySetting.prefault('zc-sage').describe('The estimator whose configuration is applied'),
  project: z.boolean().default(true).describe('With false, the pattern is for the channel as the training ended'),
});

export const projection = definePolicy({
  settings,
  findsUser: true,
  userEnd: 'transmitter',

  async prepare(preparation) {
    const { steerBy, project, ...training } = preparation.settings;
    const path = ['settings', 'policy', 'steerBy'];
    if (steerBy.length > 1) throw badSetting(path, 'names several estimators.', 'Name one, and sweep to compare.');
    await preparation.checkEstimator(steerBy[0], [...path, 0]);
    requireSynchronized(preparation.roles.one('receiver'));
    const setup = await prepareRis({ ...preparation, settings: { ...trainingSettings.parse({}), ...training } });
    return { ...setup, steerBy, project };
  },

  offsetsHz: ({ model: { rollOff, sampleRateHz } }) =>
    range(FREQUENCIES).map((index) => ((index + 0.5) / FREQUENCIES - 0.5) * (1 - rollOff) * sampleRateHz),

  async track(link, setup, run) {
    const { surface, model, carrierHz, steerBy, project } = setup;
    // The pilots take the place of the track's tone, at its level.
    const [user] = setup.transmitters;
    const trainer = new Trainer(run, { ...setup, levelDb: stateAt(run, user).powerDbm - user.spec.powerDbm });
    while (await link.nextUpdate()) {
      const training = trainingDataset(await link.train(() => trainer.train()), setup);
      const aheadS = project ? link.latencyS + link.periodS / 2 : 0;
      const projectSamples = Number(training.settings.projectSamples) + aheadS * model.sampleRateHz;
      const dataset = { ...training, settings: { ...training.settings, projectSamples } };
      const { risPhaseIndices, paths = [] }: Partial<ZcSageResult> = (await run.estimate(steerBy[0], dataset)) ?? {};
      if (!risPhaseIndices) continue;
      const strongest = paths.at(indexOfLargest(paths.map(({ gain }) => powerOf(gain))));
      const aim = aimOf(strongest ?? { azimuthDeg: 0, elevationDeg: 0 }, stepsOf(surface.spec.geometry, carrierHz));
      await link.steer(aim, change(surface, { codes: risPhaseIndices.flat() }));
    }
  },
});
