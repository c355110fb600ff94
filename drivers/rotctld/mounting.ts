/** How a rig's angles lie on the scale of a rotator's controller. */
import { z } from 'zod';
import type { Direction } from '../../core/antennas/geometry.js';
import type { Range } from '../ranges.js';
import type { PositionerSpec } from '../roles/positioner.js';

export const mountingSettings = z.strictObject({
  azimuthZeroDeg: z.number().default(0).describe("Hamlib's azimuth where the rig's is 0"),
  elevationZeroDeg: z.number().default(0).describe("Hamlib's elevation where the rig's is 0"),
  clockwise: z.boolean().default(false).describe("Hamlib's azimuth rises clockwise seen from above, as on a compass"),
  stepDeg: z.number().min(0.01).optional().describe('Of its targets; by default 1 on a GS-232, and else 0.01'),
});

export type Mounting = z.output<typeof mountingSettings>;

export function toHamlib(mounting: Mounting, { azimuthDeg, elevationDeg }: Direction): Direction {
  return {
    azimuthDeg: tidy(mounting.azimuthZeroDeg + (mounting.clockwise ? -azimuthDeg : azimuthDeg)),
    elevationDeg: tidy(mounting.elevationZeroDeg + elevationDeg),
  };
}

export function fromHamlib(mounting: Mounting, { azimuthDeg, elevationDeg }: Direction): Direction {
  return {
    azimuthDeg: tidy((mounting.clockwise ? -1 : 1) * (azimuthDeg - mounting.azimuthZeroDeg)),
    elevationDeg: tidy(elevationDeg - mounting.elevationZeroDeg),
  };
}

/** The rig's limits, on Hamlib's scale. */
export function hamlibLimits(mounting: Mounting, { limits }: PositionerSpec): PositionerSpec['limits'] {
  const [first, last] = [0, 1].map((end) =>
    toHamlib(mounting, { azimuthDeg: limits.azimuthDeg[end], elevationDeg: limits.elevationDeg[end] }),
  );
  return {
    azimuthDeg: mounting.clockwise ? [last.azimuthDeg, first.azimuthDeg] : [first.azimuthDeg, last.azimuthDeg],
    elevationDeg: [first.elevationDeg, last.elevationDeg],
  };
}

/** The nearest multiple of the step that lies within the limits, if any does. */
export function nearestStep(angleDeg: number, stepDeg: number, [minDeg, maxDeg]: Range): number | undefined {
  const [least, most] = [Math.ceil(tidy(minDeg / stepDeg)), Math.floor(tidy(maxDeg / stepDeg))];
  return least > most ? undefined : tidy(stepDeg * Math.min(Math.max(Math.round(angleDeg / stepDeg), least), most));
}

/** Without the rounding error of a sum, and never −0. */
function tidy(angleDeg: number): number {
  return Number(angleDeg.toFixed(9)) + 0;
}
