/** Warns where an experiment asks a fitted twin about what its bench never measured. */
import type { Warning } from '../../../core/errors.js';
import { HOME } from '../../../drivers/roles/positioner.js';
import type { Procedure } from '../../procedures/procedure.js';
import { unmeasuredReasons } from '../../rig/unmeasured.js';
import type { PointPlan } from './point.js';

export function warnOfUnmeasured(points: readonly PointPlan[], procedure: Procedure): Warning[] {
  const reasons = new Set(
    points
      .filter(({ rig }) => rig.scene.settings.measured)
      .flatMap(({ rig, carrierHz, setup, params }) =>
        unmeasuredReasons(rig, {
          carrierHz,
          at: procedure.positionOf?.(setup) ?? HOME,
          sweepsPose: Object.keys(params).some((key) => /^devices\..*\.pose\b/.test(key)),
        }),
      ),
  );
  const message = ["The experiment leaves what the twin's background was fitted to.", ...reasons].join(' ');
  return reasons.size > 0 ? [{ code: 'TWIN_NOT_MEASURED', message }] : [];
}
