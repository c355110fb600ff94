import { z } from 'zod';
import { defineProcedure, type Recording } from './procedure.js';
import { requireStorable } from './requirements.js';

/** Saves what a receiver or a meter hears. It transmits nothing and estimates nothing. */
export const record = defineProcedure({
  settings: z.strictObject({
    captures: z.int().min(1).default(1).describe('In each run'),
    samples: z.int().min(1).default(1024).describe('In each capture of a receiver'),
  }),
  defaults: { estimators: [], metrics: [] },

  prepare({ settings: { captures, samples }, roles }): { captures: number; recording: Recording } {
    const meter = roles.all('receiver').length === 0 && roles.optional('meter');
    if (meter) return { captures, recording: { meter } };
    const receiver = roles.one('receiver');
    requireStorable(receiver, samples, ['settings', 'samples']);
    return { captures, recording: { receiver, samples } };
  },

  provides: () => ({ nothing: [] }),
  measure: (run, { captures, recording }) => run.stream('record', captures, recording),
  assemble: () => ({}),
});
