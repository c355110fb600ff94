/** A device that follows waypoints. It keeps facing the same way. */
import { z } from 'zod';
import { distanceM, vector3Schema, type Vector3 } from '../../core/antennas/geometry.js';
import { plus, scaled } from '../../core/antennas/pose.js';
import type { Movement, Trajectory } from './scene.js';

const MAX_WAYPOINTS = 100_000;
const MAX_SPEED_M_PER_S = 10_000;
const STILL: Vector3 = [0, 0, 0];

export const motionSchema = z.strictObject({
  waypointsM: z
    .array(vector3Schema)
    .min(1)
    .max(MAX_WAYPOINTS)
    .describe('The points of the room that it visits, in straight lines from its pose'),
  speedMPerS: z.number().min(0).max(MAX_SPEED_M_PER_S).describe('Along those lines'),
  startS: z.number().min(0).default(0).describe('When it sets off, in each run'),
  repeat: z.boolean().default(false).describe('It returns to its pose and goes round again, and does not stop'),
});

type Motion = z.output<typeof motionSchema>;

export const AT_REST: Movement = { displacementM: STILL, velocityMPerS: STILL, untilS: Infinity };

export class Waypoints implements Trajectory {
  /** From the start. No two in a row are the same. */
  private readonly cornersM: Vector3[] = [STILL];
  /** How far along the way each corner is. */
  private readonly travelledM = [0];

  constructor(
    private readonly motion: Motion,
    startM: Vector3,
  ) {
    for (const pointM of motion.repeat ? [...motion.waypointsM, startM] : motion.waypointsM) {
      const [cornerM, last] = [plus(pointM, startM, -1), this.cornersM.length - 1];
      const legM = distanceM(cornerM, this.cornersM[last]);
      if (legM === 0) continue;
      this.cornersM.push(cornerM);
      this.travelledM.push(this.travelledM[last] + legM);
    }
  }

  at(timeS: number): Movement {
    const { cornersM, travelledM } = this;
    const { speedMPerS, startS, repeat } = this.motion;
    const lengthM = travelledM[travelledM.length - 1];
    if (lengthM === 0 || speedMPerS === 0) return AT_REST;
    if (timeS < startS) return { ...AT_REST, untilS: startS };
    const goneM = speedMPerS * (timeS - startS);
    if (!repeat && goneM >= lengthM) return { ...AT_REST, displacementM: cornersM[cornersM.length - 1] };

    const alongM = goneM % lengthM;
    const leg = this.legAt(alongM);
    const heading = scaled(plus(cornersM[leg + 1], cornersM[leg], -1), 1 / (travelledM[leg + 1] - travelledM[leg]));
    return {
      displacementM: plus(cornersM[leg], heading, alongM - travelledM[leg]),
      velocityMPerS: scaled(heading, speedMPerS),
      untilS: timeS + (travelledM[leg + 1] - alongM) / speedMPerS,
    };
  }

  private legAt(alongM: number): number {
    let [low, high] = [0, this.travelledM.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.travelledM[middle] <= alongM) low = middle;
      else high = middle;
    }
    return low;
  }
}

/** Adds a move at a steady speed to whatever else a device does. */
export function withStraightMove(
  other: Trajectory | undefined,
  wayM: Vector3,
  { startS, endS }: { readonly startS: number; readonly endS: number },
): Trajectory {
  return {
    at(timeS) {
      const own = other?.at(timeS) ?? AT_REST;
      if (timeS >= endS) return { ...own, displacementM: plus(own.displacementM, wayM) };
      if (timeS < startS) return { ...own, untilS: Math.min(own.untilS, startS) };
      return {
        displacementM: plus(own.displacementM, wayM, (timeS - startS) / (endS - startS)),
        velocityMPerS: plus(own.velocityMPerS, wayM, 1 / (endS - startS)),
        untilS: Math.min(own.untilS, endS),
      };
    },
  };
}
