import { setTimeout as sleep } from 'node:timers/promises';
import { requireWanted } from '../../core/checkpoint.js';
import { BeamrigError } from '../../core/errors.js';
import {
  axisBeyondLimits,
  describePosition,
  isNear,
  limitsOf,
  positionOf,
  travelS,
  type Position,
  type PositionerSpec,
  type PositionerState,
} from '../../drivers/roles/positioner.js';
import type { MoveInProgress } from '../procedures/procedure.js';
import type { Devices } from './devices.js';

const POLL_MS = 50;
/** A move may take twice its nominal time, and this long to start and stop. */
const SPARE_S = 5;

export interface Move {
  readonly device: string;
  readonly spec: PositionerSpec;
  readonly target: Position;
  /** Stops the move where it is. */
  readonly signal?: AbortSignal;
}

/** Moves a positioner and waits until it is at rest. It fails unless the position read back is the one asked for. */
export async function move(wanted: Move, devices: Devices, checkpoint: () => Promise<void>): Promise<void> {
  await (await startMove(wanted, devices, checkpoint)).finish();
}

export async function startMove(
  { device, spec, target, signal }: Move,
  devices: Devices,
  checkpoint: () => Promise<void>,
): Promise<MoveInProgress> {
  const axis = axisBeyondLimits(spec, target);
  if (axis) {
    throw new BeamrigError({
      code: 'POSITIONER_LIMIT',
      problem: `"${device}" was not sent to ${describePosition(spec, target)}: its ${axis} runs from ${limitsOf(spec, axis).join(' to ')}.`,
      cure: `Keep within that, or widen devices.${device}.positioner.${axis} if the cables allow.`,
    });
  }
  const nominalS = travelS(spec, await devices.confirmRole(device, 'positioner'), target);
  const deadlineMs = performance.now() + 1000 * (2 * nominalS + SPARE_S);
  await devices.set({ device, role: 'positioner', state: positionOf(spec, (each) => target[each] ?? 0) });
  const read = (): Promise<PositionerState> => devices.read(device, 'positioner');
  const finish = async (): Promise<void> => {
    let reached = await read();
    let isStopped = false;
    while (reached.moving && performance.now() < deadlineMs) {
      if (signal?.aborted && !isStopped) {
        await devices.role(device, 'positioner').stop();
        isStopped = true;
      }
      await sleep(POLL_MS);
      await checkpoint();
      reached = await read();
    }
    if (isStopped && !reached.moving) requireWanted(signal);
    if (!reached.moving && isNear(spec, reached, target)) return;
    const what = reached.moving ? 'ran out of time' : 'stopped';
    const keys = spec.linear ? 'toleranceM and speedMPerS' : 'toleranceDeg and speedDegPerS';
    throw new BeamrigError({
      code: 'POSITIONER_SHORT',
      problem: `"${device}" ${what} at ${describePosition(spec, reached)} on its way to ${describePosition(spec, target)}.`,
      cure: `Check that nothing holds it, and that ${keys} in devices.${device}.positioner fit it.`,
    });
  };
  return { read, finish };
}
