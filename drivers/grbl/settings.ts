/** How a rig's axes lie on those of a GRBL machine. */
import { z } from 'zod';
import type { KeyPath } from '../../core/errors.js';
import { badSetting, section } from '../../core/validation.js';
import {
  AXES,
  limitsOf,
  movingAxes,
  positionOf,
  type Position,
  type PositionerAxis,
  type PositionerSpec,
} from '../roles/positioner.js';
import { positionerSettings, positionerSpec } from '../roles/role-settings.js';

export const LETTERS = ['X', 'Y', 'Z'] as const;

export const grblSettings = z.strictObject({
  positioner: section(positionerSettings).describe('Its travel, and what it carries'),
  axes: z
    .partialRecord(z.enum(AXES), z.enum(['X', 'Y', 'Z', '-X', '-Y', '-Z']))
    .default({ xM: 'X', yM: 'Y', zM: 'Z' })
    .describe("GRBL's letter for each of the positioner's axes, with a minus where it counts the other way"),
  zeroMm: z
    .partialRecord(z.enum(LETTERS), z.number())
    .default({})
    .describe("By letter: the machine position at which the rig's is 0"),
  home: z.boolean().default(true).describe('Run the homing cycle first. Without it, 0 is where GRBL was started'),
});

export type GrblSettings = z.output<typeof grblSettings>;

/** One axis of the positioner that has travel. GRBL's unit is the millimetre, which stands for a degree on a rotary axis. */
export interface Motor {
  readonly axis: PositionerAxis;
  /** Its letter's place among `LETTERS`. */
  readonly index: number;
  readonly mmPerUnit: number;
  readonly zeroMm: number;
}

export function motorsOf({ positioner, axes, zeroMm }: GrblSettings, path: KeyPath = []): Motor[] {
  const motors = movingAxes(positionerSpec(positioner)).map((axis): Motor => {
    const written = axes[axis];
    if (!written) throw badSetting([...path, 'axes'], `lacks ${axis}.`, `Give its letter, as in { ${axis}: X }.`);
    const index = LETTERS.findIndex((letter) => written.endsWith(letter));
    const mmPerUnit = (written.startsWith('-') ? -1 : 1) * (axis.endsWith('Deg') ? 1 : 1000);
    return { axis, index, mmPerUnit, zeroMm: zeroMm[LETTERS[index]] ?? 0 };
  });
  if (motors.length === 0) {
    throw badSetting([...path, 'positioner'], 'has no travel.', 'Give limits, such as xM: [-0.1, 0.1].');
  }
  if (new Set(motors.map(({ index }) => index)).size === motors.length) return motors;
  throw badSetting([...path, 'axes'], 'gives one letter to two axes.', 'Give each its own.');
}

/** One value for each motor. */
export function toMachineMm(motors: readonly Motor[], position: Position): number[] {
  return motors.map(({ axis, mmPerUnit, zeroMm }) => zeroMm + mmPerUnit * (position[axis] ?? 0));
}

/** @param machineMm in the order of `LETTERS` */
export function fromMachine(motors: readonly Motor[], spec: PositionerSpec, machineMm: readonly number[]): Position {
  return positionOf(spec, (axis) => {
    const motor = motors.find((each) => each.axis === axis);
    // Without the rounding error of the division, and never −0.
    return motor
      ? Number(((machineMm[motor.index] - motor.zeroMm) / motor.mmPerUnit).toFixed(9)) + 0
      : limitsOf(spec, axis)[0];
  });
}
