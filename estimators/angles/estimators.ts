/** The angle methods as estimators of a digital array's snapshots. */
import type { z } from 'zod';
import { defineEstimator, type Estimator } from '../estimator.js';
import { findAngles, type AngleResult } from './find-angles.js';
import type { MethodName } from './methods.js';
import { angleSettings, loadingSetting, type AngleSettings } from './settings.js';
import { observeSnapshots, snapshotsInput } from './snapshots.js';

const inputs = { snapshots: snapshotsInput };

function angleEstimator<Settings extends z.ZodObject & z.ZodType<AngleSettings>>(
  method: MethodName,
  schema: Settings,
): Estimator<typeof inputs, Settings, AngleResult> {
  return defineEstimator({
    inputs,
    settings: schema,
    estimate: ({ snapshots }, settings, warn) => findAngles(observeSnapshots(snapshots, warn), method, settings, warn),
  });
}

export const bartlett = angleEstimator('bartlett', angleSettings);
export const capon = angleEstimator('capon', angleSettings.extend({ loading: loadingSetting }));
export const music = angleEstimator('music', angleSettings);
export const rootMusic = angleEstimator('root-music', angleSettings);
export const esprit = angleEstimator('esprit', angleSettings);
