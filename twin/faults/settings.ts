import { z } from 'zod';
import { oneOrMore } from '../../core/validation.js';

const share = z.number().min(0).max(1).default(0);
const duration = z.int().min(0).max(3_600_000);
const frames = oneOrMore(z.int().min(1)).default([]);

/** What goes wrong between a simulated device and its controller. A frame is whatever either end writes at once. */
export const faultsSchema = z.strictObject({
  seed: z.int().default(0).describe('Fixes which frames are hit'),
  drop: share.describe('Share of frames, in either direction, that are lost'),
  repeat: share.describe('Share of frames that arrive twice'),
  corrupt: share.describe('Share of frames with one bit flipped'),
  noise: share.describe('Share of frames that follow a burst of random bytes'),
  delay: share.describe('Share of frames that are held back, so that later ones overtake them'),
  delayMs: duration.default(100).describe('For how long'),
  resetAt: frames.describe('The frames to the device, counted from 1, at which it restarts and loses its state'),
  bootMs: duration.default(0).describe('How long it is deaf after a restart'),
  banner: z.string().default('').describe('Text that it prints once it has restarted'),
  hangAt: frames.describe('The frames at which it stops reading its input'),
  hangMs: duration.optional().describe('When it reads on; by default never'),
  unplugAt: frames.describe('The frames at which its link breaks'),
  restartBrokerAt: frames.describe("The frames at which the twin's own broker stops, or its link where there is none"),
  outageMs: duration.default(500).describe('How long the link or the broker stays down'),
});

export type Faults = z.output<typeof faultsSchema>;
