import { z } from 'zod';
import { rangeSchema } from '../ranges.js';

export const scpiSettings = z.strictObject({
  sendEnd: z.enum(['\n', '\r', '\r\n']).default('\n').describe('What ends a command; some serial ports want CR LF'),
  rangeHz: rangeSchema.describe('Its lowest and highest frequency, from the data sheet'),
});

export const rangeDbmSetting = rangeSchema.describe("Its source's least and greatest power");

export const setUpSetting = z
  .array(z.string().regex(/^[^?\r\n]+$/, 'Give one command, and no query.'))
  .optional()
  .describe("Commands that each run sends after the driver's own modes");
