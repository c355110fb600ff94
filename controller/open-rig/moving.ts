import { setTimeout as sleep } from 'node:timers/promises';
import { requireWanted } from '../../core/checkpoint.js';
import { BeamrigError } from '../../core/errors.js';
import type { Direction } from '../../core/antennas/geometry.js';
import { axisBeyondLimits, travelDeg, type PositionerSpec } from '../../drivers/roles/positioner.js';
import type { Devices } from './devices.js';

const POLL_MS = 50;
/** A move may take twice its nominal time, and this long to start and stop. */
const SPARE_S = 5;

export interface Move {
  readonly device: string;
  readonly spec: PositionerSpec;
  readonly target: Direction;
  /** Stops the move where it is. */
  readonly signal?: AbortSignal;
}

/** Moves a positioner and waits until it is at rest. It fails unless the angles read back are those asked for. */
export async function move(
  { device, spec, target, signal }: Move,
  devices: Devices,
  checkpoint: () => Promise<void>,
): Promise<void> {
  const axis = axisBeyondLimits(spec, target);
  if (axis) {
    throw new BeamrigError({
      code: 'POSITIONER_LIMIT',
      problem: `"${device}" was not sent to ${anglesOf(target)}: its ${axis} runs from ${spec.limits[axis].join(' to ')}.`,
      cure: `Keep within that, or widen devices.${device}.positioner.${axis} if the cables allow.`,
    });
  }
  const travelS = travelDeg(await devices.confirmRole(device, 'positioner'), target) / spec.speedDegPerS;
  const deadlineMs = performance.now() + 1000 * (2 * travelS + SPARE_S);
  await devices.set({ device, role: 'positioner', state: target });
  let reached = await devices.read(device, 'positioner');
  let isStopped = false;
  while (reached.moving && performance.now() < deadlineMs) {
    if (signal?.aborted && !isStopped) {
      await devices.role(device, 'positioner').stop();
      isStopped = true;
    }
    await sleep(POLL_MS);
    await checkpoint();
    reached = await devices.read(device, 'positioner');
  }
  if (isStopped && !reached.moving) requireWanted(signal);
  if (!reached.moving && travelDeg(reached, target) <= spec.toleranceDeg) return;
  const what = reached.moving ? 'ran out of time' : 'stopped';
  throw new BeamrigError({
    code: 'POSITIONER_SHORT',
    problem: `"${device}" ${what} at ${anglesOf(reached)} on its way to ${anglesOf(target)}.`,
    cure: `Check that nothing holds it, and that toleranceDeg and speedDegPerS in devices.${device}.positioner fit it.`,
  });
}

function anglesOf({ azimuthDeg, elevationDeg }: Direction): string {
  return `azimuth ${Number(azimuthDeg.toFixed(3))}°, elevation ${Number(elevationDeg.toFixed(3))}°`;
}
