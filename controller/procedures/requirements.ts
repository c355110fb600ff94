/** What procedures often need of a rig. Each refuses it with the reason. */
import type { KeyPath } from '../../core/errors.js';
import { elementCount } from '../../core/antennas/geometry.js';
import { byteLengthOf, MAX_CAPTURE_BYTES } from '../../core/samples.js';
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

/** For a procedure that sends more than one tone. */
export function requireWaveforms({ device, spec }: Bound<'transmitter'>): void {
  if (!spec.carrierOnly) return;
  const problem = `needs a transmitter that plays pilots, and "${device}" gives only a carrier.`;
  throw badSetting(['procedure'], problem, 'Use a radio, or a procedure that needs only a tone, such as beam-sweep.');
}

/** @param path the setting that makes a capture this long */
export function requireStorable({ device, spec }: Bound<'receiver'>, samples: number, path: KeyPath): void {
  const bytes = byteLengthOf(spec.adcBits === undefined ? 'cf32_le' : 'ci16_le', [spec.channels, samples]);
  if (bytes <= MAX_CAPTURE_BYTES) return;
  const problem = `asks "${device}" for a capture of ${bytes} bytes, and the limit is ${MAX_CAPTURE_BYTES}.`;
  throw badSetting(path, problem, 'Take shorter captures, and more of them or more trials.');
}

export function requireSynchronized({ device, spec }: Bound<'receiver'>): void {
  if (spec.synchronized) return;
  const alternatives =
    'use issac-tone, which holds one chain as a phase reference, or beam-sweep, which needs only powers';
  throw badSetting(
    ['procedure'],
    `needs captures that keep the transmitter's phase and timing, and the rig does not promise that of "${device}".`,
    spec.untimed
      ? `It cannot be synchronized: ${alternatives}.`
      : `If the two share oscillator and clock, set devices.${device}.receiver.synchronized to true. If not, ${alternatives}.`,
  );
}
