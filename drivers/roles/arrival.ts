import type { Direction } from '../../core/antennas/geometry.js';
import { travelDeg, type PositionerSpec, type PositionerState } from './positioner.js';

/** A motor may take this long to start, so a shorter standstill away from the target is no stall. */
const STALL_MS = 2000;
const REST_MS = 300;
const ON_TARGET_DEG = 1e-6;

/** Tells from its angles alone whether a positioner is moving, where the protocol does not say. */
export class Arrival {
  private target?: Direction;
  private lastMoved?: { readonly at: Direction; readonly timeMs: number };

  constructor(private readonly spec: PositionerSpec) {}

  /** @param target as it was sent, or none after a stop */
  expect(target?: Direction): void {
    this.target = target;
    this.lastMoved = undefined;
  }

  /** A move is over at the target itself, or once the angles have stood still: briefly, if they are near enough. */
  stateAt(at: Direction, timeMs = performance.now()): PositionerState {
    const { toleranceDeg, speedDegPerS } = this.spec;
    if (!this.lastMoved || travelDeg(this.lastMoved.at, at) > toleranceDeg / 2) this.lastMoved = { at, timeMs };
    const leftDeg = this.target ? travelDeg(at, this.target) : 0;
    const timeoutMs = (leftDeg <= toleranceDeg ? REST_MS : STALL_MS) + (1000 * toleranceDeg) / speedDegPerS;
    const moving = leftDeg > ON_TARGET_DEG && timeMs - this.lastMoved.timeMs < timeoutMs;
    if (!moving) this.target = undefined;
    return { ...at, moving };
  }
}
