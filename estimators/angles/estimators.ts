/** The angle methods as estimators of a digital array's snapshots. */
import { z } from 'zod';
import type { Warn } from '../../core/errors.js';
import { withBlockForm } from '../block-form.js';
import { defineEstimator, type Estimator, type InputsOf } from '../estimator.js';
import { manifoldInputs, measuredModel } from './arrays/manifold.js';
import { handleDcOffset, removeMeanSetting } from './dc-offset.js';
import { findAngles, type AngleResult } from './find-angles.js';
import type { MethodName } from './methods.js';
import type { Observation } from './observation.js';
import { checkSearch, planSearch } from './search/plan.js';
import { directionSettings, loadingSetting, type DirectionSettings } from './settings.js';
import { observeBlocks, observeSnapshots, snapshotsInput } from './snapshots.js';

const inputs = { snapshots: snapshotsInput, ...manifoldInputs };
const common = directionSettings.extend({ removeMean: removeMeanSetting });

function angleEstimator<Settings extends z.ZodObject & z.ZodType<DirectionSettings & z.output<typeof common>>>(
  method: MethodName,
  schema: Settings,
): Estimator<typeof inputs, Settings, AngleResult> {
  const locate = (
    observation: Observation,
    { snapshots, ...manifold }: InputsOf<typeof inputs>,
    settings: z.output<Settings>,
    warn: Warn,
  ): AngleResult => {
    const request = { method, settings, measured: measuredModel(manifold) };
    return findAngles(observation, planSearch(snapshots.shape[0], request), request, warn).result;
  };
  const estimator = defineEstimator({
    inputs,
    settings: schema,
    check: (lengths, settings) => checkSearch('snapshots', lengths, { method, settings }),
    estimate(given, settings, warn) {
      const snapshots = handleDcOffset(given.snapshots, settings.removeMean, warn);
      return locate(observeSnapshots(snapshots, warn), given, settings, warn);
    },
  });
  return withBlockForm(estimator, (blocks, given, settings, warn) =>
    locate(observeBlocks(blocks, settings.removeMean, warn), given, settings, warn),
  );
}

export const bartlett = angleEstimator('bartlett', common);
export const capon = angleEstimator('capon', common.extend({ loading: loadingSetting }));
export const music = angleEstimator('music', common);
export const rootMusic = angleEstimator('root-music', common);
export const esprit = angleEstimator('esprit', common);
export const mlDirections = angleEstimator(
  'ml-directions',
  common.omit({ subarray: true }).extend({ sources: z.int().min(1).describe('How many sources there are') }),
);
