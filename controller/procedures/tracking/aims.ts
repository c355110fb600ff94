/** Between directions and beam steps. */
import { range } from '../../../core/arrays.js';
import { unitVector, wavelengthM, type Direction, type Geometry } from '../../../core/antennas/geometry.js';
import { directionOf } from '../../../core/antennas/pose.js';
import { sinTurns } from '../../../core/portable-math.js';
import type { BeamAim } from './policy.js';

export type GridGeometry = Geometry & { readonly kind: 'line' | 'planar' };

/** An axis along which an array can steer. */
export interface SteeringAxis {
  /** Of a direction's unit vector: 0 along a row, and 1 from row to row. */
  readonly part: number;
  /** The change of that part in one beam step. */
  readonly step: number;
}

export function stepsOf(geometry: GridGeometry, carrierHz: number): SteeringAxis[] {
  const counts = geometry.kind === 'line' ? [geometry.elements] : [geometry.columns, geometry.rows];
  const pitchesM = [geometry.pitchM].flat();
  return counts.flatMap((count, part) =>
    count > 1 ? [{ part, step: wavelengthM(carrierHz) / (count * pitchesM[part]) }] : [],
  );
}

export function aimOf(direction: Direction, axes: readonly SteeringAxis[]): BeamAim {
  return axes.map(({ part, step }) => unitVector(direction)[part] / step);
}

/** An aim past the edge of the front half-space gives the nearest direction on that edge. */
export function directionOfAim(aim: BeamAim, axes: readonly SteeringAxis[]): Direction {
  const parts = [0, 0];
  axes.forEach(({ part, step }, axis) => (parts[part] = aim[axis] * step));
  const [x, y] = parts;
  return directionOf([x, y, Math.sqrt(Math.max(0, 1 - x * x - y * y))]);
}

/** Beams one step apart, centred on a range of angles for each part. */
export function gridOfAims(axes: readonly SteeringAxis[], rangesDeg: readonly (readonly number[])[]): BeamAim[] {
  return axes.reduce<BeamAim[]>(
    (aims, { part, step }) => {
      const [low, high] = rangesDeg[part].map((angleDeg) => sinTurns(angleDeg / 360) / step);
      const count = Math.max(1, Math.round(high - low));
      return range(count).flatMap((index) => aims.map((aim) => [...aim, (low + high + 1 - count) / 2 + index]));
    },
    [[]],
  );
}
