import type { Direction } from '../../core/antennas/geometry.js';
import type { RoleRules, Stateful } from './rules.js';

export const AXES = ['azimuthDeg', 'elevationDeg'] as const;

/** A turntable, which may carry a tilting stage. Its angles turn its load as a pose's do, about its own position. */
export interface PositionerSpec {
  /** The least and the greatest angle of each axis. Both are 0 for an axis that it lacks. */
  readonly limits: Readonly<Record<keyof Direction, readonly [number, number]>>;
  /** A move that ends farther than this from its target has failed. */
  readonly toleranceDeg: number;
  readonly speedDegPerS: number;
  /** How long to wait after a move before capturing. */
  readonly settleS: number;
  /** The devices and source antennas that turn with it. Their poses hold with both angles at 0. */
  readonly carries: readonly string[];
}

/** As a change it is a target, and `set` only starts the move. As a state it is what was read back. */
export interface PositionerState extends Direction {
  readonly moving?: boolean;
}

export interface PositionerRole extends Stateful<PositionerState> {
  stop(): Promise<void>;
}

export const positionerRules: RoleRules<PositionerSpec, PositionerState, PositionerRole> = {
  /** It stays where it is, since a move takes time. */
  rest: ({ read }) => read(),
  hazard: { activity: 'moving', end: (role) => role.stop() },
  /** Its readings waver, and two of them may lie on either side of its target. */
  holds: ({ toleranceDeg }, acknowledged, read) =>
    Boolean(acknowledged.moving) || travelDeg(acknowledged, read) <= 2 * toleranceDeg,
};

/** The first axis on which a target is out of reach, if there is one. */
export function axisBeyondLimits({ limits }: PositionerSpec, target: Direction): keyof Direction | undefined {
  return AXES.find((axis) => !(target[axis] >= limits[axis][0] && target[axis] <= limits[axis][1]));
}

/** On the axis that has farther to go. */
export function travelDeg(from: Direction, to: Direction): number {
  return Math.max(...AXES.map((axis) => Math.abs(to[axis] - from[axis])));
}
