import { z } from 'zod';
import { range } from '../../core/arrays.js';
import type { Vector3 } from '../../core/antennas/geometry.js';
import { dot, frameOf, plus, poseSchema, vectorInRoom, type Frame, type Pose } from '../../core/antennas/pose.js';
import type { Random } from '../../core/signal/random.js';
import { motionSchema, Waypoints } from '../scene/motion.js';
import type { Trajectory } from '../scene/scene.js';
import { patternSchema } from './pattern-setting.js';

const AT_ORIGIN: Pose = { positionM: [0, 0, 0], rollDeg: 0 };

/** What the twin knows of an antenna that the controller does not. */
export const placementErrorsSchema = z.strictObject({
  pose: poseSchema.optional().describe('Where it really stands; by default as surveyed'),
  motion: motionSchema.optional().describe('How it moves in each run: `waypointsM`, `speedMPerS`, `startS`, `repeat`'),
  surveyErrorM: z.number().min(0).default(0).describe('It stands this far from there, in a random direction'),
  surveyErrorDeg: z.number().min(0).max(90).default(0).describe('It faces this far from there, in a random direction'),
  pattern: patternSchema.optional().describe("Each element's gain: `3gpp`, or an HFSS .ffd, MSI or table file"),
  patternExponent: z
    .number()
    .min(0)
    .max(1000)
    .optional()
    .describe("q of each element's cos^q power pattern, with nothing behind it; a gain of 2 (q + 1)"),
});

export type PlacementErrors = z.output<typeof placementErrorsSchema>;

/** A survey error shifts the whole way alike. */
export function trajectoryOf(surveyed: Pose | undefined, { pose, motion }: PlacementErrors): Trajectory | undefined {
  return motion && new Waypoints(motion, (pose ?? surveyed ?? AT_ORIGIN).positionM);
}

/** Where a device really stands. One with no pose is at the origin. */
export function trueFrame(surveyed: Pose | undefined, errors: PlacementErrors, random: Random): Frame {
  const pose = errors.pose ?? surveyed;
  if (!pose) return frameOf(AT_ORIGIN);
  const frame = frameOf(pose);
  const [x, y, z, across, up] = range(5).map(() => random.normal());
  const shift: Vector3 = [x, y, z];
  const tiltDeg = errors.surveyErrorDeg / Math.sqrt(across * across + up * up);
  const { axes } = frameOf({ ...AT_ORIGIN, azimuthDeg: tiltDeg * across, elevationDeg: tiltDeg * up });
  return {
    originM: plus(frame.originM, shift, errors.surveyErrorM / Math.sqrt(dot(shift, shift))),
    axes: [vectorInRoom(frame, axes[0]), vectorInRoom(frame, axes[1]), vectorInRoom(frame, axes[2])],
  };
}
