/** Warns where an experiment asks a fitted twin about what its bench never measured. */
import type { Warning } from '../../../core/errors.js';
import { formatHz } from '../../../drivers/ranges.js';
import { ANGLE_AXES, HOME, shiftOf, travelDeg } from '../../../drivers/roles/positioner.js';
import { positionsOf, type MeasuredLink } from '../../../twin/scene/measured-link.js';
import type { Procedure } from '../../procedures/procedure.js';
import type { PointPlan } from './point.js';

/** Over this share of the carrier, a background that travels a few metres hardly turns. */
const SAME_FREQUENCY = 1e-3;

export function warnOfUnmeasured(points: readonly PointPlan[], procedure: Procedure): Warning[] {
  const reasons = new Set<string>();
  for (const { rig, carrierHz, setup, params } of points) {
    const link = rig.scene.settings.measured as MeasuredLink | undefined;
    if (!link?.background?.length || rig.devices[link.between[1]].link) continue;
    if (Math.abs(carrierHz / link.frequencyHz - 1) > SAME_FREQUENCY) {
      reasons.add(`It was measured only at ${formatHz(link.frequencyHz)}, and is a guess at other frequencies.`);
    }
    const at = procedure.positionOf?.(setup) ?? HOME;
    if (shiftOf(at).some(Boolean) || Object.keys(params).some((key) => /^devices\..*\.pose\b/.test(key))) {
      reasons.add('It does not follow a device that is shifted, or whose pose is swept.');
    }
    const toleranceDeg = Object.values(rig.devices).find(({ specs }) => specs.positioner)?.specs.positioner
      ?.toleranceDeg;
    const positions = positionsOf(link.background);
    if (toleranceDeg === undefined || positions.some((position) => travelDeg(position, at) <= toleranceDeg)) continue;
    const isInside = ANGLE_AXES.every(
      (axis) =>
        positions.some((position) => position[axis] <= at[axis] + toleranceDeg) &&
        positions.some((position) => position[axis] >= at[axis] - toleranceDeg),
    );
    reasons.add(
      isInside
        ? 'Some positions lie between those that were measured, and it is interpolated there.'
        : 'Some positions lie beyond those that were measured, and it is only a guess there.',
    );
  }
  const message = ["The experiment leaves what the twin's background was fitted to.", ...reasons].join(' ');
  return reasons.size > 0 ? [{ code: 'TWIN_NOT_MEASURED', message }] : [];
}
