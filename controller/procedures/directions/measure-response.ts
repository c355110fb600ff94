import { z } from 'zod';
import { range, realArray, stack } from '../../../core/arrays.js';
import { angleBetweenDeg, elementCount, unitVector, type Direction } from '../../../core/antennas/geometry.js';
import { directionOf, frameOf, pointInFrame } from '../../../core/antennas/pose.js';
import { atan2Turns } from '../../../core/portable-math.js';
import { badSetting } from '../../../core/validation.js';
import { ANGLE_AXES, axisBeyondLimits, limitsOf, type PositionerSpec } from '../../../drivers/roles/positioner.js';
import { change, type Bound } from '../../../drivers/roles/roles.js';
import { carrierOf } from '../captures.js';
import { defineProcedure } from '../procedure.js';
import { anglesOver, azimuthSpanSetting, beamSpanSetting, levelSetting } from '../settings.js';
import { runUpTo } from '../surface/cut-setup.js';
import { coherentTone, findToneSource, TONE, TONE_PERIOD } from '../tone.js';
import { captureElements, prepareElementCapture, readElements } from './element-capture.js';

/** All of a run's samples are in memory together. These take 512 MB. */
const MAX_SAMPLES = 1 << 25;
const MAX_SOURCE_OFFSET_DEG = 0.1;
const AHEAD: Direction = { azimuthDeg: 0, elevationDeg: 0 };

/** Turns an array so that one source comes from each direction of a grid. With the positioner at 0, it is straight ahead. */
export const measureResponse = defineProcedure({
  settings: z.strictObject({
    rangeDeg: azimuthSpanSetting.describe("The azimuths of the grid, in the array's own frame"),
    elevationRangeDeg: beamSpanSetting.unwrap().default([0, 0]).describe('Its elevations, for a positioner that tilts'),
    stepDeg: z.number().min(0.01).default(2).describe('Its step: a quarter of a beamwidth, or less'),
    approachDeg: z.number().default(2).describe('Each position is reached from this far below it; negative for above'),
    snapshots: z.int().min(2).default(64).describe('Samples of each element at each position'),
    levelDb: levelSetting,
  }),
  defaults: { estimators: ['manifold'], metrics: ['manifoldSnrDb'] },

  prepare(preparation) {
    const { rangeDeg, elevationRangeDeg, stepDeg, approachDeg, levelDb } = preparation.settings;
    const capture = prepareElementCapture(preparation);
    const [positioner, { transmitter }] = [preparation.roles.one('positioner'), findToneSource(preparation)];
    const array = capture.beamformer ?? capture.receiver;
    if (!positioner.spec.carries.includes(array.device)) {
      throw badSetting(
        ['procedure'],
        `must turn "${array.device}".`,
        `Add it to devices.${positioner.device}.positioner.carries.`,
      );
    }
    if (capture.beamformer && !transmitter) {
      throw badSetting(
        ['procedure'],
        'needs a transmitter to sweep a hybrid array.',
        "Add one that shares the receiver's clock.",
      );
    }
    requireAhead(array, transmitter);
    const [azimuthsDeg, elevationsDeg] = [rangeDeg, elevationRangeDeg].map((span) => anglesOver(span, stepDeg));
    const samples = azimuthsDeg.length * elevationsDeg.length * elementCount(capture.geometry) * capture.snapshots;
    if (samples > MAX_SAMPLES) {
      throw badSetting(
        ['settings', 'stepDeg'],
        `is ${stepDeg}, which makes ${samples} samples; ${MAX_SAMPLES} is the most.`,
        'Raise it, or lower snapshots.',
      );
    }
    const directions = elevationsDeg.flatMap((elevationDeg) =>
      azimuthsDeg.map((azimuthDeg) => ({ azimuthDeg, elevationDeg })),
    );
    const targets = directions.map((direction) => targetFor(direction, positioner.spec));
    return { ...capture, positioner, transmitter, levelDb, approachDeg, directions, targets };
  },

  provides: () => ({ turned: ['recordings', 'azimuthsDeg', 'elevationsDeg'] }),

  async measure(run, setup) {
    const { positioner, transmitter, beamformer } = setup;
    if (transmitter) await run.transmit(transmitter, beamformer ? coherentTone(transmitter) : TONE, setup.levelDb);
    for (const target of setup.targets) {
      await run.apply([change(positioner, runUpTo(target, setup.approachDeg, positioner.spec))]);
      await run.apply([change(positioner, target)]);
      await captureElements(run, 'response', setup, TONE_PERIOD);
    }
  },

  assemble(captures, setup) {
    const { directions, steps } = setup;
    const recordings = stack(
      range(directions.length).map((point) =>
        readElements(captures.slice(point * steps.length, (point + 1) * steps.length), setup),
      ),
    );
    const [azimuthsDeg, elevationsDeg] = ANGLE_AXES.map((axis) =>
      realArray(
        [directions.length],
        Float64Array.from(directions, (direction) => direction[axis]),
      ),
    );
    return {
      turned: { inputs: { recordings, azimuthsDeg, elevationsDeg }, settings: { carrierHz: carrierOf(captures[0]) } },
    };
  },
});

/** A load that is turned by A and tilted by E sees what lay ahead at (−sin A, −cos A sin E, cos A cos E). */
function targetFor(direction: Direction, spec: PositionerSpec): Direction {
  const [x, y, z] = unitVector(direction);
  const side = z < 0 ? -1 : 1;
  const rounded = (turns: number): number => 0 + Number((360 * turns).toFixed(9));
  const azimuthDeg = rounded(atan2Turns(-x, side * Math.hypot(y, z)));
  const elevationDeg = y === 0 ? 0 : rounded(atan2Turns(-side * y, side * z));
  const target = [0, 360, -360]
    .map((turnDeg) => ({ azimuthDeg: azimuthDeg + turnDeg, elevationDeg }))
    .find((each) => !axisBeyondLimits(spec, each));
  if (target) return target;
  const axis = axisBeyondLimits(spec, { azimuthDeg, elevationDeg: spec.limits.elevationDeg[0] }) ?? 'elevationDeg';
  const needed = (axis === 'azimuthDeg' ? azimuthDeg : elevationDeg).toFixed(1);
  throw badSetting(
    ['settings', axis === 'azimuthDeg' ? 'rangeDeg' : 'elevationRangeDeg'],
    `includes (${direction.azimuthDeg}°, ${direction.elevationDeg}°), for which the positioner's ${axis} must be ${needed}.`,
    `It travels from ${limitsOf(spec, axis).join(' to ')}: narrow the ranges.`,
  );
}

function requireAhead(
  { device, pose }: Bound<'receiver'> | Bound<'beamformer'>,
  source: Bound<'transmitter'> | undefined,
): void {
  if (!pose || !source?.pose) return;
  const offsetDeg = angleBetweenDeg(directionOf(pointInFrame(frameOf(pose), source.pose.positionM)), AHEAD);
  if (offsetDeg <= MAX_SOURCE_OFFSET_DEG) return;
  const problem = `needs "${source.device}" straight ahead of "${device}", and their poses put it ${offsetDeg.toFixed(1)}° off.`;
  throw badSetting(['procedure'], problem, 'Aim the array at the source with the positioner at 0.');
}
