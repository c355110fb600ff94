import { distanceM, type Direction, type Vector3 } from '../../core/antennas/geometry.js';
import type { RoleRules, Stateful } from './rules.js';

export const ANGLE_AXES = ['azimuthDeg', 'elevationDeg'] as const;
export const LINEAR_AXES = ['xM', 'yM', 'zM'] as const;
export const AXES = [...ANGLE_AXES, ...LINEAR_AXES] as const;

export type PositionerAxis = (typeof AXES)[number];

export const HOME: Direction = { azimuthDeg: 0, elevationDeg: 0 };

/** A positioner with linear axes has all three of them here, and any other has none. */
export interface Position extends Direction {
  readonly xM?: number;
  readonly yM?: number;
  readonly zM?: number;
}

/** Axes that shift the load along the x, y and z of the positioner's own pose, after it has been turned. */
export interface LinearSpec {
  /** The ends of each axis. Both are 0 for an axis that it lacks. */
  readonly limits: Readonly<Record<'xM' | 'yM' | 'zM', readonly [number, number]>>;
  readonly toleranceM: number;
  /** Along the straight line to the target. */
  readonly speedMPerS: number;
}

/** A turntable, a linear stage, or both. Its angles turn its load as a pose's do, about its own position. */
export interface PositionerSpec {
  /** The least and the greatest angle of each axis. Both are 0 for an axis that it lacks. */
  readonly limits: Readonly<Record<keyof Direction, readonly [number, number]>>;
  /** A move that ends farther than this from its target has failed. */
  readonly toleranceDeg: number;
  readonly speedDegPerS: number;
  readonly linear?: LinearSpec;
  /** How long to wait after a move before capturing. */
  readonly settleS: number;
  /** The devices and source antennas that move with it. Their poses hold with every axis at 0. */
  readonly carries: readonly string[];
}

/** As a change it is a target, and `set` only starts the move. As a state it is what was read back. */
export interface PositionerState extends Position {
  readonly moving?: boolean;
}

export interface PositionerRole extends Stateful<PositionerState> {
  stop(): Promise<void>;
  /** For a machine that only counts steps: finds its zero, unless it knows it already. */
  home?(): Promise<void>;
}

export const positionerRules: RoleRules<PositionerSpec, PositionerState, PositionerRole> = {
  /** It stays where it is, since a move takes time. */
  async rest({ role, read }) {
    await role.home?.();
    await read();
  },
  hazard: { activity: 'moving', end: (role) => role.stop() },
  /** Its readings waver, and two of them may lie on either side of its target. */
  holds: (spec, acknowledged, read) => Boolean(acknowledged.moving) || isNear(spec, acknowledged, read, 2),
};

export function limitsOf({ limits, linear }: PositionerSpec, axis: PositionerAxis): readonly [number, number] {
  return axis === 'azimuthDeg' || axis === 'elevationDeg' ? limits[axis] : (linear?.limits[axis] ?? [0, 0]);
}

/** Those with any travel. */
export function movingAxes(spec: PositionerSpec): PositionerAxis[] {
  return AXES.filter((axis) => limitsOf(spec, axis)[0] < limitsOf(spec, axis)[1]);
}

/** The first axis on which a target is out of reach, if there is one. */
export function axisBeyondLimits(spec: PositionerSpec, target: Position): PositionerAxis | undefined {
  return AXES.find((axis) => withinLimits(spec, axis, target[axis] ?? 0) !== (target[axis] ?? 0));
}

/** The nearest value that an axis may take. */
export function withinLimits(spec: PositionerSpec, axis: PositionerAxis, value: number): number {
  const [least, most] = limitsOf(spec, axis);
  return Math.min(Math.max(value, least), most);
}

/** A position with the axes that this positioner's states have. */
export function positionOf({ linear }: PositionerSpec, valueOf: (axis: PositionerAxis) => number): Position {
  const angles = { azimuthDeg: valueOf('azimuthDeg'), elevationDeg: valueOf('elevationDeg') };
  return linear ? { ...angles, xM: valueOf('xM'), yM: valueOf('yM'), zM: valueOf('zM') } : angles;
}

export function shiftOf({ xM = 0, yM = 0, zM = 0 }: Position): Vector3 {
  return [xM, yM, zM];
}

/** On the axis that has farther to go. */
export function travelDeg(from: Direction, to: Direction): number {
  return Math.max(...ANGLE_AXES.map((axis) => Math.abs(to[axis] - from[axis])));
}

/** The nominal time of a move. */
export function travelS({ speedDegPerS, linear }: PositionerSpec, from: Position, to: Position): number {
  return travelDeg(from, to) / speedDegPerS + (linear ? distanceM(shiftOf(from), shiftOf(to)) / linear.speedMPerS : 0);
}

export function isNear({ toleranceDeg, linear }: PositionerSpec, a: Position, b: Position, tolerances = 1): boolean {
  const isShiftNear = !linear || distanceM(shiftOf(a), shiftOf(b)) <= tolerances * linear.toleranceM;
  return isShiftNear && travelDeg(a, b) <= tolerances * toleranceDeg;
}

/** For messages: `azimuth 20°, elevation 0°`, or `x 0.1 m, y 0 m`. */
export function describePosition(spec: PositionerSpec, position: Position): string {
  const usual: readonly PositionerAxis[] = spec.linear ? movingAxes(spec) : ANGLE_AXES;
  return AXES.filter((axis) => usual.includes(axis) || position[axis])
    .map((axis) => {
      const value = position[axis] ?? 0;
      return axis.endsWith('Deg') ? `${axis.slice(0, -3)} ${+value.toFixed(3)}°` : `${axis[0]} ${+value.toFixed(6)} m`;
    })
    .join(', ');
}
