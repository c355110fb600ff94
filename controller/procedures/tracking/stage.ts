/** A linear stage that carries the user along a straight line during a track. */
import type { Vector3 } from '../../../core/antennas/geometry.js';
import { badSetting } from '../../../core/validation.js';
import { axisBeyondLimits, LINEAR_AXES, limitsOf, type Position } from '../../../drivers/roles/positioner.js';
import { change, type Bound } from '../../../drivers/roles/roles.js';
import type { MoveInProgress, RoleFinder, Run } from '../procedure.js';

/** Where the rig's poses hold, and so where a surveyed first beam finds the user. */
const START: Position = { azimuthDeg: 0, elevationDeg: 0, xM: 0, yM: 0, zM: 0 };

export interface StageSetup {
  readonly positioner: Bound<'positioner'>;
  readonly target: Position;
}

export function prepareStage([xM, yM, zM]: Vector3, roles: RoleFinder): StageSetup {
  const [positioner, path] = [roles.one('positioner'), ['settings', 'moveToM']];
  const { device, spec } = positioner;
  const target = { ...START, xM, yM, zM };
  const axis = axisBeyondLimits(spec, START) ?? axisBeyondLimits(spec, target);
  if (axis) {
    const cure = `The ${axis} of "${device}" runs from ${limitsOf(spec, axis).join(' to ')}.`;
    throw badSetting(path, `needs travel from 0 to ${target[axis]}.`, cure);
  }
  if (spec.carries.length > 0) return { positioner, target };
  throw badSetting(
    path,
    `moves "${device}", which carries nothing.`,
    `Name the user in devices.${device}.positioner.carries.`,
  );
}

export class Stage {
  private move?: MoveInProgress;

  private constructor(
    private readonly run: Run,
    private readonly setup: StageSetup,
  ) {}

  static async atStart(run: Run, setup: StageSetup): Promise<Stage> {
    await run.apply([change(setup.positioner, START)]);
    return new Stage(run, setup);
  }

  async setOff(): Promise<void> {
    this.move = await this.run.startMove(change(this.setup.positioner, this.setup.target));
  }

  /** As read back, on the axes that move. */
  async position(): Promise<Record<string, number>> {
    const state = await this.move?.read();
    return Object.fromEntries(
      LINEAR_AXES.filter((axis) => this.setup.target[axis]).map((axis) => [axis, state?.[axis] ?? 0]),
    );
  }

  /** A stage that stopped on its way fails the run. */
  async finish(): Promise<void> {
    await this.move?.finish();
  }
}
