/** The training of Zhou et al., section III, and the same with the loop closed. */
import { badSetting } from '../../../core/validation.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import type { Configuration } from '../../../estimators/ris/configuration.js';
import { defineProcedure, type Dataset, type Run } from '../procedure.js';
import type { EstimatorEntry } from '../estimator-entry.js';
import { randomPatterns } from '../surface/patterns.js';
import { assembleRis, risInputs, risOutline, trainingDataset } from './datasets.js';
import { steerSettings, trainingSettings } from './settings.js';
import { prepareRis, type RisSetup } from './setup.js';
import { Trainer, TAGS } from './trainer.js';
import { risTheory, risTruth } from './truth.js';

const PATH_METRICS = ['foundRate', 'delayRmseSamples', 'dopplerRmseHz', 'azimuthRmseDeg', 'elevationRmseDeg'];

const common = { provides: risInputs, outline: risOutline, assemble: assembleRis, truth: risTruth, theory: risTheory };

export const risTraining = defineProcedure({
  ...common,
  settings: trainingSettings,
  defaults: { estimators: ['zc-sage'], metrics: [...PATH_METRICS, 'surfaceRmse', 'heldOutNmse'] },
  prepare: prepareRis,

  async measure(run, setup) {
    const trainer = new Trainer(run, setup);
    await trainer.train();
    await trainer.holdOut();
  },
});

export const risSteer = defineProcedure({
  ...common,
  settings: steerSettings,
  defaults: { estimators: ['zc-sage'], metrics: ['gainDb', 'lossDb', 'measurements', 'heldOutNmse'] },

  async prepare(preparation): Promise<RisSetup> {
    const { steerBy } = preparation.settings;
    for (const [index, entry] of steerBy.entries()) {
      const path = ['settings', 'steerBy', index];
      if (entry.label === TAGS.training) throw badSetting(path, `has the label "${entry.label}".`, 'Choose another.');
      await preparation.checkEstimator(entry, path);
    }
    return { ...(await prepareRis(preparation)), steerBy };
  },

  async measure(run, setup) {
    const trainer = new Trainer(run, setup);
    const training = trainingDataset(await trainer.train(), setup);
    for (const entry of setup.steerBy) {
      const pattern = await choosePattern(run, entry, training, setup);
      await run.branch(TAGS.steered(entry.label));
      await trainer.record(TAGS.steered(entry.label), [pattern]);
    }
    await trainer.holdOut();
  },
});

/** An estimator that finds nothing is given a random pattern, so that the run still counts against it. */
async function choosePattern(
  run: Run,
  entry: EstimatorEntry,
  training: Dataset,
  { surface }: RisSetup,
): Promise<Pattern> {
  const result: Partial<Configuration> | undefined = await run.estimate(entry, training);
  return result?.risPhaseIndices?.flat() ?? randomPatterns(1, surface.spec, run.random.fork('unsteered'))[0];
}
