import { z } from 'zod';
import { dbToPower } from '../../core/portable-math.js';
import { definePrediction } from '../estimator.js';
import { contaminationErrors } from './closed-forms.js';

const power = z.number().min(0);

export const contaminationPrediction = definePrediction({
  settings: z.strictObject({
    elements: z.int().min(2).default(70).describe('Of the base station'),
    cells: z.int().min(1).default(7).describe('That share the pilots, the home cell included'),
    pilotLength: z.int().positive().default(10).describe('Symbols of unit modulus in a pilot'),
    pilotSnrDb: z.number().default(10).describe('Pilot power over noise power'),
    ownPower: z.number().positive().default(1).describe("The user's channel power, linear"),
    crossPower: z
      .union([power, z.array(power)])
      .default(0.05)
      .describe('Channel power from every other cell, or a list with one for each, which overrides cells'),
  }),
  predict({ elements, cells, pilotLength, pilotSnrDb, ownPower, crossPower: given }) {
    const crossPower = Array.isArray(given) ? given.reduce((sum, value) => sum + value, 0) : (cells - 1) * given;
    const [{ totalPower, mse, blindToMmse }, floor] = [dbToPower(-pilotSnrDb) / pilotLength, 0].map(
      (despreadNoisePower) => contaminationErrors({ ownPower, crossPower, despreadNoisePower }, elements),
    );
    return { totalPower, mse, mseFloor: floor.mse, blindToMmse };
  },
});
