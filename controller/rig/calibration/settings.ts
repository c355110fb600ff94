import { z } from 'zod';
import { namedBy } from '../../../core/validation.js';
import { codeTableSchema } from '../../../drivers/roles/code-table.js';

/** The keys of a device that name what has been measured of it. Null switches one off, for a sweep to compare. */
export const measuredSettings = z.strictObject({
  calibration: namedBy(
    'file',
    z.strictObject({
      file: z.string().min(1).describe('Relative to the rig file'),
      maxAgeHours: z.number().positive().default(24).describe('An older one is still used, with a warning'),
      equalize: z.boolean().default(false).describe('Level the elements with the attenuators, at a cost in gain'),
    }),
  )
    .nullish()
    .describe('What "beamrig calibrate" measured of its array'),
  codeTable: codeTableSchema.nullish().describe("Its phase shifters' true codes, or its surface's states"),
});
