import { InputError } from '../../core/errors.js';
import type { Connection, Device } from '../../drivers/driver.js';
import { nameIdentity } from '../../drivers/identity.js';
import { describeAddress } from '../../drivers/links/naming.js';
import type { Rig } from '../rig/rig.js';

type Known = Pick<Device, 'identity' | 'simulated'>;

export function nameOf({ identity: { model, serial }, simulated }: Known): string {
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

/** Identifies a device, and refuses one that is not the rig's. What is simulated in memory stands in for any. */
export async function identifyAsExpected(name: string, connection: Connection, rig: Rig): Promise<Device> {
  const { specs, link, identity: expected = {} } = rig.devices[name];
  if (!link) return connection.identify(specs);
  const expectation = nameIdentity(expected);
  const device = await connection.identify(specs).catch((error: unknown) => {
    if (!expectation || !(error instanceof InputError) || error.code !== 'DEVICE_MISMATCH') throw error;
    throw new InputError({ ...error, problem: `${error.problem} The rig expects ${expectation}.` });
  });

  const mismatch = (problem: string, cure: string): InputError =>
    new InputError({ code: 'DEVICE_MISMATCH', problem: `"${name}" on ${describeAddress(link)} ${problem}.`, cure });
  const { model, serial, fixedRateHz = rig.sampleRateHz } = device.identity;
  if ((expected.model ?? model) !== model || (expected.serial ?? serial) !== serial) {
    throw mismatch(
      `is ${nameIdentity(device.identity)}, but the rig expects ${expectation}`,
      `Check whether two links are swapped. If this device has taken the other's place, correct devices.${name}.identity.`,
    );
  }
  if (fixedRateHz !== rig.sampleRateHz) {
    throw mismatch(
      `samples at ${JSON.stringify(fixedRateHz)} Hz, but the rig's sampleRateHz is ${rig.sampleRateHz}`,
      'Make the two equal.',
    );
  }
  return device;
}
