/** The angle methods as estimators of a digital array's snapshots. */
import { z } from 'zod';
import { defineEstimator, type Estimator } from '../estimator.js';
import { manifoldInputs, measuredModel } from './arrays/manifold.js';
import { handleDcOffset, removeMeanSetting } from './dc-offset.js';
import { findAngles, type AngleResult } from './find-angles.js';
import type { MethodName } from './methods.js';
import { checkSearch, planSearch } from './search/plan.js';
import { directionSettings, loadingSetting, type DirectionSettings } from './settings.js';
import { observeSnapshots, snapshotsInput } from './snapshots.js';

const inputs = { snapshots: snapshotsInput, ...manifoldInputs };
const common = directionSettings.extend({ removeMean: removeMeanSetting });

function angleEstimator<Settings extends z.ZodObject & z.ZodType<DirectionSettings & z.output<typeof common>>>(
  method: MethodName,
  schema: Settings,
): Estimator<typeof inputs, Settings, AngleResult> {
  return defineEstimator({
    inputs,
    settings: schema,
    check: (lengths, settings) => checkSearch('snapshots', lengths, { method, settings }),
    estimate({ snapshots, ...manifold }, settings, warn) {
      const observation = observeSnapshots(handleDcOffset(snapshots, settings.removeMean, warn), warn);
      const request = { method, settings, measured: measuredModel(manifold) };
      return findAngles(observation, planSearch(snapshots.shape[0], request), request, warn).result;
    },
  });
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
