import { z } from 'zod';
import { angleSetting } from '../../core/antennas/geometry.js';
import { dbToPower } from '../../core/portable-math.js';
import { definePrediction } from '../estimator.js';
import { nmseByMethod } from './exact-nmse.js';
import { laplacianLags } from './scattering.js';

/** The exact NMSE of each method on a line array under Laplacian scattering, with the covariance known. */
export const holographicPrediction = definePrediction({
  settings: z.strictObject({
    elements: z.int().min(1).max(8192).default(64).describe('Of the line array'),
    spacing: z.number().positive().max(100).default(0.5).describe('Between elements, in wavelengths'),
    angleDeg: angleSetting.default(0).describe('Centre of the scattering, to which los is steered'),
    spreadDeg: z.number().min(0).default(10).describe('Standard deviation of the Laplacian; 0 is one plane wave'),
    snrDb: z.number().min(-100).max(100).default(10).describe('At one element, after the pilot gain'),
  }),
  predict({ elements, spacing, angleDeg, spreadDeg, snrDb }) {
    const lags = laplacianLags(elements, spacing, { angleDeg, spreadDeg });
    return { nmse: nmseByMethod(lags, { noisePower: dbToPower(-snrDb), spacing, angleDeg }), lags };
  },
});
