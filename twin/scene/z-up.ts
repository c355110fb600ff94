/** Ray tracers and 3GPP have z up. Their x, y and z are the room's z, x and y, so a device that is not turned faces their x. */
import { unitVector, wavelengthM, type Direction } from '../../core/antennas/geometry.js';
import { directionOf, dot, plus, vectorInFrame } from '../../core/antennas/pose.js';
import type { SceneNode } from './scene.js';

/** A direction with θ from their z and φ from their x, in a device's own frame at rest. */
export function seenBy({ restFrame }: SceneNode, thetaDeg: number, phiDeg: number): Direction {
  return directionOf(vectorInFrame(restFrame, unitVector({ azimuthDeg: phiDeg, elevationDeg: 90 - thetaDeg })));
}

/** By how many turns a wave from a direction leads at an array's centre, over the origin of its elements. */
export function leadAtCentre({ positionsM }: SceneNode, carrierHz: number): (direction: Direction) => number {
  const sumM = positionsM.reduce((total, position) => plus(total, position));
  return (direction) => dot(sumM, unitVector(direction)) / positionsM.length / wavelengthM(carrierHz);
}
