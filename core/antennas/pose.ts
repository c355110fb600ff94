/** Where things stand in the room. Its y axis points up, and a device that is not turned faces along z. */
import { z } from 'zod';
import {
  elementPositionsM,
  unitVector,
  vector3Schema,
  type Direction,
  type Geometry,
  type Vector3,
} from './geometry.js';
import { atan2Turns, cosTurns, sinTurns } from '../portable-math.js';

export const poseSchema = z
  .strictObject({
    positionM: vector3Schema.default([0, 0, 0]).describe("Of the array's centre; y is up"),
    azimuthDeg: z.number().optional().describe('Turns the face from z towards x'),
    elevationDeg: z.number().min(-90).max(90).optional().describe('Tilts the face up'),
    facingM: vector3Schema.optional().describe('A point to face, in place of the two angles'),
    rollDeg: z.number().default(0).describe('Turns the array anticlockwise, seen from the front'),
  })
  .refine(
    ({ facingM, azimuthDeg, elevationDeg }) => !facingM || (azimuthDeg ?? elevationDeg) === undefined,
    'Give either facingM, or azimuthDeg and elevationDeg.',
  )
  .refine(
    ({ facingM, positionM }) => !facingM || facingM.some((part, axis) => part !== positionM[axis]),
    'facingM must be a point other than positionM.',
  );

export interface Pose {
  readonly positionM: Vector3;
  readonly azimuthDeg?: number;
  readonly elevationDeg?: number;
  readonly facingM?: Vector3;
  readonly rollDeg: number;
}

/** A device's own origin and its x, y and z axes, in the room. */
export interface Frame {
  readonly originM: Vector3;
  readonly axes: readonly [Vector3, Vector3, Vector3];
}

/** a + factor · b */
export function plus(a: Vector3, b: Vector3, factor = 1): Vector3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function scaled([x, y, z]: Vector3, factor: number): Vector3 {
  return [factor * x, factor * y, factor * z];
}

export function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function directionOf([x, y, z]: Vector3): Direction {
  return { azimuthDeg: 360 * atan2Turns(x, z), elevationDeg: 360 * atan2Turns(y, Math.sqrt(x * x + z * z)) };
}

export function frameOf({ positionM, facingM, rollDeg, ...angles }: Pose): Frame {
  const { azimuthDeg = 0, elevationDeg = 0 } = facingM ? directionOf(plus(facingM, positionM, -1)) : angles;
  const along = unitVector({ azimuthDeg: azimuthDeg + 90, elevationDeg: 0 });
  const up = unitVector({ azimuthDeg, elevationDeg: elevationDeg + 90 });
  const [cos, sin] = [cosTurns(rollDeg / 360), sinTurns(rollDeg / 360)];
  const face = unitVector({ azimuthDeg, elevationDeg });
  return { originM: positionM, axes: [plus(scaled(along, cos), up, sin), plus(scaled(up, cos), along, -sin), face] };
}

/** A vector of a device's own frame, along the room's axes. */
export function vectorInRoom({ axes }: Frame, own: Vector3): Vector3 {
  const part = (at: number): number => own[0] * axes[0][at] + own[1] * axes[1][at] + own[2] * axes[2][at];
  return [part(0), part(1), part(2)];
}

/** A vector of the room, along a device's own axes. */
export function vectorInFrame({ axes }: Frame, vector: Vector3): Vector3 {
  return [dot(axes[0], vector), dot(axes[1], vector), dot(axes[2], vector)];
}

/** A point of the room, as a device sees it from its centre. */
export function pointInFrame(frame: Frame, pointM: Vector3): Vector3 {
  return vectorInFrame(frame, plus(pointM, frame.originM, -1));
}

/** Points of a device's own frame in the room, with their centre at the frame's origin. */
export function placeInRoom(positionsM: readonly Vector3[], frame: Frame): Vector3[] {
  const sum = positionsM.reduce((total, position) => plus(total, position));
  return positionsM.map((own) => plus(frame.originM, vectorInRoom(frame, plus(own, sum, -1 / positionsM.length))));
}

/** Where each element of an array is in the room, in element order. */
export function elementsInRoomM(geometry: Geometry, pose: Pose): Vector3[] {
  return placeInRoom(elementPositionsM(geometry), frameOf(pose));
}
