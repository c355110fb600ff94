/** What scenes of many weak paths share: fixed directions, whose gains are drawn again in each block. */
import { z } from 'zod';
import { distanceM, wavelengthM, type Direction, type Vector3 } from '../../core/antennas/geometry.js';
import type { Random } from '../../core/signal/random.js';
import type { Path } from '../../drivers/roles/scene.js';

export interface Scatterer {
  readonly arrival: Direction;
  /** Of the link's power. A link's shares sum to 1. */
  readonly share: number;
}

export const blockSamplesSetting = z
  .int()
  .positive()
  .default(10_000)
  .describe('Fading gains are drawn again this often');

const BROADSIDE: Direction = { azimuthDeg: 0, elevationDeg: 0 };

/** One block's paths, each with a complex Gaussian gain. */
export function rayleighPaths(scatterers: readonly Scatterer[], power: number, random: Random): Path[] {
  return scatterers.map(({ arrival, share }) => {
    const deviation = Math.sqrt((power * share) / 2);
    const gain = { re: deviation * random.normal(), im: deviation * random.normal() };
    return { gain, delayS: 0, dopplerHz: 0, arrival, departure: BROADSIDE };
  });
}

/** The diagonal of the box that holds an array, in wavelengths. */
export function apertureOf(positionsM: readonly Vector3[], carrierHz: number): number {
  const corner = (pick: (a: number, b: number) => number): Vector3 =>
    positionsM.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]);
  return distanceM(corner(Math.min), corner(Math.max)) / wavelengthM(carrierHz);
}
