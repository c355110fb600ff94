/** The training of Zhou et al., section III, and the same with the loop closed. */
import { badSetting } from '../../../core/validation.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import type { Configuration } from '../../../estimators/ris/configuration.js';
import { defineProcedure, type Dataset, type Run } from '../procedure.js';
import type { EstimatorEntry } from '../estimator-entry.js';
import { assembleRis, risInputs, trainingDataset } from './datasets.js';
import { randomPatterns } from './patterns.js';
import { steerSettings, trainingSettings } from './settings.js';
import { prepareRis, type RisSetup } from './setup.js';
import { Sounder, TAGS } from './sounding.js';
import { risTheory, risTruth } from './truth.js';

const PATH_METRICS = ['foundRate', 'delayRmseSamples', 'dopplerRmseHz', 'azimuthRmseDeg', 'elevationRmseDeg'];

const common = { provides: risInputs, assemble: assembleRis, truth: risTruth, theory: risTheory };

export const risTraining = defineProcedure({
  ...common,
  settings: trainingSettings,
  defaults: { estimators: ['zc-sage'], metrics: [...PATH_METRICS, 'channelRmse', 'heldOutStatesNmse'] },
  prepare: prepareRis,

  async measure(run, setup) {
    const sounder = new Sounder(run, setup);
    await sounder.train();
    await sounder.holdOut();
  },
});

export const risSteer = defineProcedure({
  ...common,
  settings: steerSettings,
  defaults: { estimators: ['zc-sage'], metrics: ['gainDb', 'lossDb', 'measurements', 'heldOutStatesNmse'] },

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
    const sounder = new Sounder(run, setup);
    const training = trainingDataset(await sounder.train(), setup);
    for (const entry of setup.steerBy) {
      const pattern = await choosePattern(run, entry, training, setup);
      await run.branch(TAGS.steered(entry.label));
      await sounder.record(TAGS.steered(entry.label), [pattern]);
    }
    await sounder.holdOut();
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
