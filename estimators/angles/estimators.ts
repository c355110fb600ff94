/** The angle methods as estimators of a digital array's snapshots. */
import type { z } from 'zod';
import { defineEstimator, type Estimator } from '../estimator.js';
import { handleDcOffset, removeMeanSetting } from './dc-offset.js';
import { checkArraySize, findAngles, type AngleResult } from './find-angles.js';
import type { MethodName } from './methods.js';
import { angleSettings, loadingSetting, type AngleSettings } from './settings.js';
import { observeSnapshots, snapshotsInput } from './snapshots.js';

const inputs = { snapshots: snapshotsInput };
const common = angleSettings.extend({ removeMean: removeMeanSetting });

function angleEstimator<Settings extends z.ZodObject & z.ZodType<AngleSettings & z.output<typeof common>>>(
  method: MethodName,
  schema: Settings,
): Estimator<typeof inputs, Settings, AngleResult> {
  return defineEstimator({
    inputs,
    settings: schema,
    check({ elements }, settings) {
      if (elements !== undefined) checkArraySize('snapshots', elements, settings);
    },
    estimate({ snapshots }, settings, warn) {
      const observation = observeSnapshots(handleDcOffset(snapshots, settings.removeMean, warn), warn);
      return findAngles(observation, method, settings, warn);
    },
  });
}

export const bartlett = angleEstimator('bartlett', common);
export const capon = angleEstimator('capon', common.extend({ loading: loadingSetting }));
export const music = angleEstimator('music', common);
export const rootMusic = angleEstimator('root-music', common);
export const esprit = angleEstimator('esprit', common);
