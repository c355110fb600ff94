import type { Direction, Vector3 } from '../../core/antennas/geometry.js';
import { frameOf, plus, pointInFrame, vectorInFrame, vectorInRoom, type Frame } from '../../core/antennas/pose.js';
import { travelDeg, type PositionerSpec, type PositionerState } from '../../drivers/roles/positioner.js';
import type { Timeline } from '../timeline.js';
import type { Impairments } from './impairments.js';

const HOME: Direction = { azimuthDeg: 0, elevationDeg: 0 };

export interface PositionerDesign {
  readonly spec: PositionerSpec;
  readonly impairments: Impairments;
  /** Its axes cross at this frame's origin. */
  readonly base: Frame;
  readonly sampleRateHz: number;
  /** Called whenever its load has moved. */
  readonly onMove: () => void;
}

/** A turntable. On the virtual clock a move is over before the next command, so it never reports that it is moving. */
export class PositionerHardware {
  /** What the encoders read. */
  state: PositionerState = { ...HOME, moving: false };
  /** Where the load really points, behind the play in the gears. */
  private load = HOME;

  constructor(readonly design: PositionerDesign) {}

  /** Every run starts from here. */
  reset(): void {
    this.state = { ...HOME, moving: false };
    this.load = HOME;
  }

  set(target: PositionerState, timeline: Timeline): void {
    const { spec, impairments, sampleRateHz, onMove } = this.design;
    const { stallDeg, backlashDeg } = impairments;
    const stalls =
      stallDeg !== undefined && (stallDeg < 0 ? target.azimuthDeg < stallDeg : target.azimuthDeg > stallDeg);
    const reached = { azimuthDeg: stalls ? stallDeg : target.azimuthDeg, elevationDeg: target.elevationDeg };
    timeline.nowSamples += Math.ceil((travelDeg(this.state, reached) / spec.speedDegPerS) * sampleRateHz);
    const dragged = (axis: keyof Direction): number =>
      Math.min(Math.max(this.load[axis], reached[axis] - backlashDeg / 2), reached[axis] + backlashDeg / 2);
    const tilts = spec.limits.elevationDeg[0] < spec.limits.elevationDeg[1];
    this.load = {
      azimuthDeg: dragged('azimuthDeg'),
      elevationDeg: tilts ? dragged('elevationDeg') : reached.elevationDeg,
    };
    this.state = { ...reached, moving: false };
    onMove();
  }

  /** Where something that it carries now stands. */
  carry(rest: Frame): Frame {
    const { base } = this.design;
    if (this.load === HOME) return rest;
    const turn = frameOf({ positionM: [0, 0, 0], rollDeg: 0, ...this.load });
    const turned = (own: Vector3): Vector3 => vectorInRoom(base, vectorInRoom(turn, own));
    const [x, y, z] = rest.axes.map((axis) => turned(vectorInFrame(base, axis)));
    return { originM: plus(base.originM, turned(pointInFrame(base, rest.originM))), axes: [x, y, z] };
  }
}
