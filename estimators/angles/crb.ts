import { z } from 'zod';
import { scale } from '../../core/elementwise.js';
import { directionSchema, geometrySchema } from '../../core/antennas/geometry.js';
import { identity } from '../../core/linalg/matrix.js';
import { dbToPower } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import { definePrediction } from '../estimator.js';
import { freeCoordinates } from './arrays/region.js';
import { directionBound } from './bound.js';
import { modelOfGeometry } from './search/plan.js';
import { directionSettings } from './settings.js';

const MAX_SOURCES = 100;

/** For uncorrelated sources of equal power. The elevation on a line is taken as known. */
export const directionCrb = definePrediction({
  settings: z.strictObject({
    geometry: geometrySchema.describe('The array, as in a rig'),
    carrierHz: directionSettings.shape.carrierHz,
    directions: z
      .array(directionSchema)
      .min(1)
      .max(MAX_SOURCES)
      .describe('Of the sources: each `{ azimuthDeg, elevationDeg }`'),
    snapshots: z.int().min(1).default(100).describe('Of all elements at once'),
    snrDb: z.number().min(-100).max(100).default(0).describe('Of each source, at one element'),
  }),
  predict({ geometry, carrierHz, directions, snapshots, snrDb }) {
    const model = modelOfGeometry(geometry, carrierHz);
    const places = directions.map((direction) => ({ ...direction, inverseRange: 0 }));
    const power = scale(identity(places.length), model.elements * dbToPower(snrDb));
    const bounds =
      places.length < model.elements &&
      directionBound(model, places, freeCoordinates(model.view), snapshots, () => power);
    if (!bounds) {
      const problem = `has no bound: this array of ${model.elements} elements cannot tell all their angles apart.`;
      throw badSetting(['directions'], problem, 'Give fewer directions, none the image of another, or a larger array.');
    }
    return {
      azimuthStdDeg: bounds.map(({ azimuthDeg }) => azimuthDeg ?? null),
      elevationStdDeg: bounds.map(({ elevationDeg }) => elevationDeg ?? null),
    };
  },
});
