import { z } from 'zod';
import { oneOrMore } from '../../core/validation.js';

export const tracedLinkSchema = z.tuple([z.int().min(0), z.int().min(0)]);

const files = oneOrMore(z.string().min(1));

export const tracedSettings = z.strictObject({
  file: files.describe("A ray tracer's output, from the rig's folder; or one file for each time step"),
  tracedLink: tracedLinkSchema
    .optional()
    .describe("The file's `[transmitter, receiver]`. Write it as `link`, unless that holds a served twin's address"),
  links: z
    .array(
      z.strictObject({
        between: z.tuple([z.string(), z.string()]).describe("The devices at the link's transmitter and receiver"),
        link: tracedLinkSchema,
        file: files.optional().describe("By default the scene's"),
      }),
    )
    .default([])
    .describe("Links of their own for pairs of devices, such as a surface's two hops: `between`, `link`, `file`"),
  noiseDbm: z.number().min(-300).max(100).default(-90).describe("At each element, in a band of the rig's sample rate"),
  maxPaths: z.int().positive().optional().describe('Keeps only the strongest paths of each link and step'),
  step: z.int().min(0).optional().describe('Holds this time step, counted from 0; by default the steps are played'),
  stepS: z.number().positive().optional().describe('How long each time step lasts; by default as the file says'),
  carrierHz: z.number().min(1e3).optional().describe('At which it was traced, for a file that does not say'),
  carrierPhase: z
    .enum(['included', 'missing'])
    .optional()
    .describe("Whether the file's phases hold exp(−j 2π · carrier · delay); by default as its format has it"),
  transmitPowerDbm: z.number().optional().describe('With which it was traced, for a file of received powers'),
  rollOff: z.number().min(0).max(1).default(0.3).describe('Of the raised-cosine pulse, which shapes delayed paths'),
});

export type TracedSettings = z.output<typeof tracedSettings>;
