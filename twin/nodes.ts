import { plus, type Frame, type Pose } from '../core/antennas/pose.js';
import type { Random } from '../core/signal/random.js';
import { SINGLE_ANTENNA } from '../drivers/roles/antennas.js';
import { sourceOf } from '../drivers/roles/meter.js';
import { antennasOf, hasSourceAntenna } from '../drivers/roles/roles.js';
import type { TwinConfig } from './config.js';
import { AntennaArray, type ArrayDesign } from './hardware/antenna-array.js';
import { impairmentsSchema } from './hardware/impairments.js';
import { trajectoryOf, trueFrame } from './hardware/placement.js';
import type { PositionerHardware } from './hardware/positioner.js';
import { elementPattern } from './scene/element-pattern.js';
import { withStraightMove } from './scene/motion.js';

/** Every device's antennas, and the source antenna of each that has one, by name. */
export function buildArrays(
  { devices, sampleRateHz, fileData }: TwinConfig,
  errors: Random,
): Map<string, AntennaArray> {
  const arrays = new Map<string, AntennaArray>();
  const add = (design: Omit<ArrayDesign, 'restFrame' | 'sampleRateHz'>, pose: Pose | undefined): void => {
    const { name, impairments } = design;
    const restFrame = trueFrame(pose, impairments, errors.fork(name, 'pose'));
    const trajectory = trajectoryOf(pose, impairments);
    const data = fileData?.patterns.find((each) => each.name === name)?.data;
    const pattern = data && elementPattern(data, design.cellAreaM2 !== undefined);
    arrays.set(
      name,
      new AntennaArray({ ...design, restFrame, trajectory, pattern, sampleRateHz }, errors.fork(name, 'elements')),
    );
  };
  for (const [name, { specs, pose, source, impairments }] of Object.entries(devices)) {
    const pitchM = specs.surface?.geometry.pitchM;
    const cellAreaM2 = pitchM && pitchM[0] * pitchM[1];
    add({ name, antennas: antennasOf(specs), beamformer: specs.beamformer, impairments, cellAreaM2 }, pose);
    if (!hasSourceAntenna(specs)) continue;
    const antennas = { geometry: SINGLE_ANTENNA };
    add({ name: sourceOf(name), antennas, impairments: impairmentsSchema.parse(source?.twin ?? {}) }, source?.pose);
  }
  return arrays;
}

/** Puts each array where the positioners now hold it. One that several carry is moved by each in the rig's order. */
export function mountArrays(
  arrays: ReadonlyMap<string, AntennaArray>,
  positioners: ReadonlyMap<string, PositionerHardware>,
): void {
  for (const array of arrays.values()) {
    const carriers = [...positioners.values()].filter(({ design }) => design.spec.carries.includes(array.name));
    const frameWith = (arrived?: PositionerHardware): Frame =>
      carriers.reduce(
        (frame, each) => each.carry(frame, each === arrived ? each.slide?.toM : undefined),
        array.restFrame,
      );
    array.frame = frameWith();
    array.trajectory = array.ownTrajectory;
    for (const carrier of carriers) {
      if (!carrier.slide) continue;
      const wayM = plus(frameWith(carrier).originM, array.frame.originM, -1);
      array.trajectory = withStraightMove(array.trajectory, wayM, carrier.slide);
    }
  }
}
