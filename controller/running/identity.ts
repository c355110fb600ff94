import { InputError } from '../../core/errors.js';
import type { Device } from '../../drivers/driver.js';

type Known = Pick<Device, 'identity' | 'simulated'>;

function nameOf({ identity: { model, serial }, simulated }: Known): string {
  return `${simulated ? 'a twin' : 'a real device'}, model "${model}"${serial ? `, serial number ${serial}` : ''}`;
}

/** Refuses to go on with a campaign on a device that has taken another's place. New firmware is no new device. */
export function requireSameDevice(name: string, before: Known, now: Known): void {
  if (nameOf(before) === nameOf(now)) return;
  throw new InputError({
    code: 'DEVICE_CHANGED',
    problem: `"${name}" was ${nameOf(before)}, and is now ${nameOf(now)}.`,
    cure: 'Check that its link leads to the same device, or start anew with "beamrig run".',
  });
}
