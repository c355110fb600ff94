/** Keeps a rotator within the rig's limits, whatever Hamlib's back end makes of an angle. */
import { BeamrigError } from '../../core/errors.js';
import type { Direction } from '../../core/antennas/geometry.js';
import type { Contact } from '../contact.js';
import type { Dialogue } from '../dialogue/dialogue.js';
import { ANGLE_AXES, travelDeg, type PositionerSpec } from '../roles/positioner.js';
import { hamlibLimits, nearestStep, toHamlib, type Mounting } from './mounting.js';

export const AXIS_NAMES = { azimuthDeg: 'Azimuth', elevationDeg: 'Elevation' } as const;

const DUMMY_MODEL = 1;
/** Hamlib numbers a back end's models from a multiple of 100. */
const GS232_BACK_END = 6;
const FINEST_STEP_DEG = 0.01;
/** A table may coast past a limit. One that goes this much farther is on its way elsewhere. */
const RUNAWAY_DEG = 5;

/** Its angles are on Hamlib's scale, unless they are said to be the rig's. */
export class Travel {
  private readonly limits: PositionerSpec['limits'];
  private readonly model: number;
  /** These back ends add 360° to a negative azimuth, and send whole degrees. */
  private readonly gs232: boolean;
  /** The least that it has been out of its limits, which is 0 once it has been within them. */
  private leastExcessDeg = Infinity;

  /** @param state rotctld's answer to `dump_state` */
  constructor(
    private readonly dialogue: Dialogue,
    private readonly contact: Contact,
    private readonly mounting: Mounting,
    private readonly spec: PositionerSpec,
    private readonly state: ReadonlyMap<string, string>,
  ) {
    this.limits = hamlibLimits(mounting, spec);
    this.model = Number(state.get('Rotor Model'));
    this.gs232 = Math.floor(this.model / 100) === GS232_BACK_END;
  }

  /** Refuses a rig whose travel the rotator cannot make in one piece, and warns where that is not known. */
  requireReach(): void {
    const { dialogue, limits, state } = this;
    for (const axis of ANGLE_AXES) {
      const [least, most] = ['Minimum', 'Maximum'].map((end) => Number(state.get(`${end} ${AXIS_NAMES[axis]}`)));
      if (limits[axis][0] < least || limits[axis][1] > most) {
        const zero = axis.replace('Deg', 'ZeroDeg');
        throw dialogue.mismatch(
          `its ${axis} runs from ${least} to ${most}, not ${limits[axis].join(' to ')} as the rig's limits and ${zero} ask`,
        );
      }
    }
    const [minDeg, maxDeg] = limits.azimuthDeg;
    if (state.get('South Zero') === '1' && minDeg < 180 && maxDeg >= 180) {
      throw dialogue.mismatch('with south_zero, Hamlib turns it a full circle at 180°, which is within its travel');
    }
    if (minDeg >= 0 || this.model === DUMMY_MODEL) return;
    const risk = this.gs232 ? 'cannot be sent to them' : 'may go to them the long way round';
    const problem = `${dialogue.subject} has azimuths below Hamlib's 0° within its limits, and ${risk}.`;
    this.contact.report('DEVICE_SETUP', `${problem} ${this.zeroCure}`);
  }

  /** What to send for a target in the rig's angles. */
  commandFor(target: Direction): Direction {
    const { dialogue, mounting, limits, gs232 } = this;
    const { stepDeg = gs232 ? 1 : FINEST_STEP_DEG } = mounting;
    const exact = toHamlib(mounting, target);
    const [azimuthDeg = NaN, elevationDeg = NaN] = ANGLE_AXES.map((axis) =>
      nearestStep(exact[axis], stepDeg, limits[axis]),
    );
    const command = { azimuthDeg, elevationDeg };
    const refusal = `${dialogue.subject} was not sent to azimuth ${target.azimuthDeg}°, elevation ${target.elevationDeg}°`;
    if (!(travelDeg(exact, command) <= this.spec.toleranceDeg)) {
      throw new BeamrigError({
        code: 'POSITIONER_SHORT',
        problem: `${refusal}: it turns in steps of ${stepDeg}°, and none within its limits is near enough.`,
        cure: `Ask for angles on those steps, or raise ${this.contact.path.join('.')}.positioner.toleranceDeg.`,
      });
    }
    if (gs232 && azimuthDeg < 0) {
      const problem = `${refusal}: Hamlib would turn it the long way round, to ${azimuthDeg + 360}°.`;
      throw new BeamrigError({ code: 'POSITIONER_LIMIT', problem, cure: this.zeroCure });
    }
    return command;
  }

  /** Takes each reading. A table that stands outside its limits may come back in, but may not go farther out. */
  runaway(at: Direction): BeamrigError | undefined {
    const { limits } = this;
    const excessDeg = Math.max(
      0,
      ...ANGLE_AXES.flatMap((axis) => [limits[axis][0] - at[axis], at[axis] - limits[axis][1]]),
    );
    this.leastExcessDeg = Math.min(this.leastExcessDeg, excessDeg);
    if (excessDeg <= this.leastExcessDeg + RUNAWAY_DEG) return undefined;
    return new BeamrigError({
      code: 'POSITIONER_LIMIT',
      problem: `${this.dialogue.subject} ran ${Math.round(excessDeg)}° past the rig's limits, and was stopped.`,
      cure: `Check its cables, and turn it back with its own controls. ${this.zeroCure}`,
    });
  }

  private get zeroCure(): string {
    const key = `${this.contact.path.join('.')}.azimuthZeroDeg`;
    return `Mount the load so that the rig's 0° is in the middle of the rotator's travel, and give that azimuth as ${key}.`;
  }
}
