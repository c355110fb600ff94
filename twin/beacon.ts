/** A source on the twin's air that nothing controls, such as an HB100 module on a battery. */
import { z } from 'zod';
import { poseSchema } from '../core/antennas/pose.js';
import type { Random } from '../core/signal/random.js';
import type { TransmitterHardware } from './hardware/transmitter.js';

export const beaconSchema = z.strictObject({
  frequencyHz: z.number().min(1e3).describe('Of its tone'),
  spreadHz: z.number().min(0).default(0).describe('The tone lies up to this far to either side; drawn for each trial'),
  powerDbm: z.number().min(-200).max(100).default(0).describe('Of its tone'),
  pose: poseSchema.optional().describe('Where it stands, in a scene that works from positions'),
});

export type Beacon = z.output<typeof beaconSchema>;

export function lightBeacon(hardware: TransmitterHardware, beacon: Beacon, random: Random): void {
  const { frequencyHz, spreadHz, powerDbm } = beacon;
  hardware.load(0, 1, 0, Float32Array.of(1, 0));
  hardware.set({ on: true, carrierHz: frequencyHz + random.uniform(-spreadHz, spreadHz), powerDbm });
}
