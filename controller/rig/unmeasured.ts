/** Where a fitted twin is asked about what its bench never measured. */
import { formatHz } from '../../drivers/ranges.js';
import { ANGLE_AXES, shiftOf, travelDeg, type Position } from '../../drivers/roles/positioner.js';
import { positionsOf, type MeasuredLink } from '../../twin/scene/measured-link.js';
import type { Rig } from './rig.js';

/** Over this share of the carrier, a background that travels a few metres hardly turns. */
const SAME_FREQUENCY = 1e-3;

interface Setting {
  readonly carrierHz: number;
  readonly at: Position;
  readonly sweepsPose?: boolean;
}

/** A sentence about the background for each way in which a setting leaves it. None for a rig that has no background. */
export function unmeasuredReasons(rig: Rig, { carrierHz, at, sweepsPose }: Setting): string[] {
  const link = rig.scene.settings.measured as MeasuredLink | undefined;
  // The second antenna may be an analyser's source, which is no device.
  if (!link?.background?.length || rig.devices[link.between[1].split('.')[0]].link) return [];
  const reasons: string[] = [];
  if (Math.abs(carrierHz / link.frequencyHz - 1) > SAME_FREQUENCY) {
    reasons.push(`It was measured only at ${formatHz(link.frequencyHz)}, and is a guess at other frequencies.`);
  }
  if (sweepsPose || shiftOf(at).some(Boolean)) {
    reasons.push('It does not follow a device that is shifted, or whose pose is swept.');
  }
  const toleranceDeg = Object.values(rig.devices).find(({ specs }) => specs.positioner)?.specs.positioner?.toleranceDeg;
  const positions = positionsOf(link.background);
  if (toleranceDeg === undefined || positions.some((position) => travelDeg(position, at) <= toleranceDeg))
    return reasons;
  const isInside = ANGLE_AXES.every(
    (axis) =>
      positions.some((position) => position[axis] <= at[axis] + toleranceDeg) &&
      positions.some((position) => position[axis] >= at[axis] - toleranceDeg),
  );
  return [
    ...reasons,
    isInside
      ? 'Some positions lie between those that were measured, and it is interpolated there.'
      : 'Some positions lie beyond those that were measured, and it is only a guess there.',
  ];
}
