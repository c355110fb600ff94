/** What procedures often need of a rig. Each refuses it with the reason. */
import { elementCount } from '../../core/geometry.js';
import { badSetting } from '../../core/validation.js';
import type { Bound } from '../../drivers/roles/roles.js';

export function requireSingleAntenna({ device, spec }: Bound<'transmitter'>): void {
  const elements = elementCount(spec.geometry);
  if (elements === 1) return;
  throw badSetting(
    ['procedure'],
    `needs a transmitter with one antenna, and "${device}" has ${elements}.`,
    'Remove its geometry from the rig.',
  );
}

export function requireSynchronized({ device, spec }: Bound<'receiver'>): void {
  if (spec.synchronized) return;
  throw badSetting(
    ['procedure'],
    `needs captures that keep the transmitter's phase and timing, and the rig does not promise that of "${device}".`,
    `If the two share oscillator and clock, set devices.${device}.receiver.synchronized to true. If not, use beam-sweep.`,
  );
}
