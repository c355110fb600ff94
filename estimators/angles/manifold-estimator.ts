/** An array's response in each direction, as the strongest eigenvector of what it heard of one source there. */
import { z } from 'zod';
import { column, slices, stack } from '../../core/arrays.js';
import { scale } from '../../core/elementwise.js';
import { hermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { trace, transpose } from '../../core/linalg/matrix.js';
import { powerToDb } from '../../core/portable-math.js';
import { indexOfLargest } from '../../core/sequences.js';
import { defineEstimator } from '../estimator.js';
import { badInput } from '../inputs.js';
import { measuredModel } from './arrays/manifold.js';
import { EIGENVALUE_FLOOR } from './mdl.js';
import { requireSignal, sampleCovariance } from './observation.js';
import { formatDirection } from './search/ambiguities.js';
import { requireElementCount } from './snapshots.js';

/** Noise of this share moves a direction by a few hundredths of a beamwidth. */
const MIN_SNR_DB = 20;

export const manifold = defineEstimator({
  inputs: {
    recordings: {
      summary: "each element's signal, with one source at each point",
      axes: ['points', 'elements', 'snapshots'],
      iq: true,
    },
    azimuthsDeg: { summary: 'where the source was', axes: ['points'], real: true },
    elevationsDeg: { summary: 'and its elevation; 0 by default', axes: ['points'], real: true, optional: true },
  },
  settings: z.strictObject({
    carrierHz: z.number().positive().optional().describe('Kept with the response, so that it is not used at another'),
  }),
  estimate(
    { recordings, azimuthsDeg, elevationsDeg = { ...azimuthsDeg, data: azimuthsDeg.data.map(() => 0) } },
    { carrierHz },
    warn,
  ) {
    const [, elements, snapshots] = recordings.shape;
    requireElementCount('recordings', elements, 'It must be [points, elements, snapshots].');
    if (snapshots < 2)
      throw badInput('recordings', 'has one snapshot a point, which shows nothing of the noise.', 'Record more.');
    const points = slices(recordings).map((recording) => {
      const covariance = sampleCovariance(recording);
      requireSignal(covariance, 'recordings');
      const {
        values: [strongest],
        vectors,
      } = hermitianEigen(covariance, 1);
      const noise = Math.max((trace(covariance) - strongest) / (elements - 1), EIGENVALUE_FLOOR * strongest);
      // Noise alone reaches the edge of the Marchenko-Pastur law.
      const signal = Math.max(strongest - noise * (1 + Math.sqrt(elements / snapshots)) ** 2, noise / snapshots);
      return {
        response: scale(column(vectors, 0), Math.sqrt(strongest)),
        snrDb: powerToDb((snapshots * signal) / (elements * noise)),
      };
    });
    const result = {
      manifold: transpose(stack(points.map(({ response }) => response))),
      manifoldAzimuthsDeg: azimuthsDeg,
      manifoldElevationsDeg: elevationsDeg,
    };
    measuredModel(result); // refuses a grid that no estimator could use
    const worst = indexOfLargest(points.map(({ snrDb }) => -snrDb));
    const { snrDb } = points[worst];
    if (snrDb < MIN_SNR_DB) {
      const where = formatDirection({ azimuthDeg: azimuthsDeg.data[worst], elevationDeg: elevationsDeg.data[worst] });
      warn(
        'WEAK_RESPONSE',
        `The response at ${where} is only ${snrDb.toFixed(0)} dB above its noise. Raise the level or snapshots, or narrow the ranges.`,
      );
    }
    return { ...result, manifoldSnrDb: snrDb, ...(carrierHz !== undefined && { carrierHz }) };
  },
});
