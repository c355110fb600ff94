import { distanceM, type Direction, type Vector3 } from '../../core/antennas/geometry.js';
import { frameOf, plus, pointInFrame, vectorInFrame, vectorInRoom, type Frame } from '../../core/antennas/pose.js';
import {
  LINEAR_AXES,
  positionOf,
  shiftOf,
  travelDeg,
  type Position,
  type PositionerSpec,
  type PositionerState,
} from '../../drivers/roles/positioner.js';
import type { Timeline } from '../timeline.js';
import type { Impairments } from './impairments.js';

const HOME: Direction = { azimuthDeg: 0, elevationDeg: 0 };
const NO_SHIFT: Vector3 = [0, 0, 0];

export interface PositionerDesign {
  readonly spec: PositionerSpec;
  readonly impairments: Impairments;
  /** Its axes cross at this frame's origin. */
  readonly base: Frame;
  readonly sampleRateHz: number;
  /** Called whenever its load has moved, or has set off. */
  readonly onMove: () => void;
}

/** A move of the linear axes, at a steady speed. */
export interface Slide {
  readonly fromM: Vector3;
  readonly toM: Vector3;
  readonly startS: number;
  readonly endS: number;
  readonly endsOnSwitch: boolean;
}

/** A turn is over before the next command. A slide takes its time on the virtual clock, and can be measured on its way. */
export class PositionerHardware {
  /** What the encoders read when it was last polled. */
  state!: PositionerState;
  slide?: Slide;
  /** Whether a limit switch ended its last move. */
  onSwitch = false;
  /** Where the load really points, behind the play in the gears. */
  private load = HOME;
  /** During a slide, where that began. */
  private shiftM = NO_SHIFT;
  private polledSample?: number;

  constructor(readonly design: PositionerDesign) {
    this.reset();
  }

  /** Every run starts from here. */
  reset(): void {
    this.state = { ...positionOf(this.design.spec, () => 0), moving: false };
    [this.load, this.shiftM, this.slide, this.onSwitch] = [HOME, NO_SHIFT, undefined, false];
  }

  /** A whole move. A state that was read from a real stage has `moving`, and the time of its slide has passed already. */
  set(target: PositionerState, timeline: Timeline): void {
    this.start(target, timeline);
    if (this.slide && target.moving !== undefined) this.slide = { ...this.slide, endS: this.slide.startS };
    this.waitForSlide(timeline);
  }

  start(target: Position, timeline: Timeline): void {
    const { spec, impairments, sampleRateHz, onMove } = this.design;
    this.stop(timeline);
    this.turn(target, timeline);
    if (spec.linear) {
      const [fromM, wantedM] = [this.shiftM, shiftOf(target)];
      const share = shareBeforeSwitch(fromM, wantedM, impairments.limitSwitchM);
      const toM = share < 1 ? plus(fromM, plus(wantedM, fromM, -1), share) : wantedM;
      const samples = Math.ceil((distanceM(fromM, toM) / spec.linear.speedMPerS) * sampleRateHz);
      const [startS, endS] = [timeline.nowSamples / sampleRateHz, (timeline.nowSamples + samples) / sampleRateHz];
      this.slide = { fromM, toM, startS, endS, endsOnSwitch: share < 1 };
      this.polledSample = undefined;
    }
    onMove();
  }

  /** Whoever asks twice at one instant is waiting for the move, so its time passes. */
  poll(timeline: Timeline): PositionerState {
    const { slide } = this;
    if (!slide) return this.state;
    if (timeline.nowSamples === this.polledSample) this.waitForSlide(timeline);
    else if (this.nowS(timeline) >= slide.endS) this.stop(timeline);
    else this.show(shiftAt(slide, this.nowS(timeline)), true);
    this.polledSample = timeline.nowSamples;
    return this.state;
  }

  stop(timeline: Timeline): void {
    const { slide } = this;
    if (!slide) return;
    this.shiftM = shiftAt(slide, this.nowS(timeline));
    this.onSwitch = slide.endsOnSwitch && this.nowS(timeline) >= slide.endS;
    this.slide = undefined;
    this.show(this.shiftM, false);
    this.design.onMove();
  }

  /** Where something that it carries stands: by default now, or where the present slide began. */
  carry(rest: Frame, shiftM = this.shiftM): Frame {
    const { base } = this.design;
    if (this.load === HOME) return rest;
    const turn = frameOf({ positionM: [0, 0, 0], rollDeg: 0, ...this.load });
    const turned = (own: Vector3): Vector3 => vectorInRoom(base, vectorInRoom(turn, own));
    const [x, y, z] = rest.axes.map((axis) => turned(vectorInFrame(base, axis)));
    const originM = plus(base.originM, turned(pointInFrame(base, rest.originM)));
    return { originM: plus(originM, vectorInRoom(base, shiftM)), axes: [x, y, z] };
  }

  private turn(target: Direction, timeline: Timeline): void {
    const { spec, impairments, sampleRateHz } = this.design;
    const { stallDeg, backlashDeg } = impairments;
    const stalls = stallDeg !== undefined && isBeyond(target.azimuthDeg, stallDeg);
    const reached = { azimuthDeg: stalls ? stallDeg : target.azimuthDeg, elevationDeg: target.elevationDeg };
    timeline.nowSamples += Math.ceil((travelDeg(this.state, reached) / spec.speedDegPerS) * sampleRateHz);
    const dragged = (axis: keyof Direction): number =>
      Math.min(Math.max(this.load[axis], reached[axis] - backlashDeg / 2), reached[axis] + backlashDeg / 2);
    const tilts = spec.limits.elevationDeg[0] < spec.limits.elevationDeg[1];
    this.load = {
      azimuthDeg: dragged('azimuthDeg'),
      elevationDeg: tilts ? dragged('elevationDeg') : reached.elevationDeg,
    };
    this.state = { ...this.state, ...reached };
  }

  private waitForSlide(timeline: Timeline): void {
    if (this.slide) timeline.nowSamples = Math.round(this.slide.endS * this.design.sampleRateHz);
    this.stop(timeline);
  }

  private show([xM, yM, zM]: Vector3, moving: boolean): void {
    this.state = { ...this.state, xM, yM, zM, moving };
  }

  private nowS({ nowSamples }: Timeline): number {
    return nowSamples / this.design.sampleRateHz;
  }
}

function shiftAt({ fromM, toM, startS, endS }: Slide, timeS: number): Vector3 {
  return timeS >= endS ? toM : plus(fromM, plus(toM, fromM, -1), Math.max(0, timeS - startS) / (endS - startS));
}

/** Seen from 0. */
function isBeyond(value: number, stop: number): boolean {
  return stop < 0 ? value < stop : value > stop;
}

/** How much of a straight way is free. */
function shareBeforeSwitch(fromM: Vector3, toM: Vector3, switchesM: Impairments['limitSwitchM'] = {}): number {
  const shares = LINEAR_AXES.map((axis, part) => {
    const switchM = switchesM[axis];
    return switchM !== undefined && isBeyond(toM[part], switchM)
      ? (switchM - fromM[part]) / (toM[part] - fromM[part])
      : 1;
  });
  return Math.min(...shares);
}
