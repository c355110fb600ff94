/** A calibration holds for one device, from one start of it, at one carrier, and for a while. */
import { formatDuration } from '../../core/durations.js';
import type { Warn } from '../../core/errors.js';
import { toJsonText } from '../../core/json.js';
import type { CalibrationRecord } from '../../db/records.js';
import { formatHz } from '../../drivers/ranges.js';
import type { Rig } from '../rig/rig.js';
import type { Devices, Inventory } from './devices.js';
import { nameOf } from './identity.js';
import type { Calibration, Hardware } from '../rig/calibration/file.js';

/** Over this share of the carrier, lines that differ by ten wavelengths turn by 0.4°. */
const SAME_CARRIER = 1e-4;

export function hardwareOf({ identity: { model, serial, bootId }, simulated }: Inventory[string]): Hardware {
  return {
    model,
    serial,
    bootId: typeof bootId === 'number' || typeof bootId === 'string' ? bootId : undefined,
    simulated,
  };
}

const describe = ({ simulated, ...identity }: Hardware): string => nameOf({ identity, simulated });

/** Whether it was measured on this very array, and not on its twin or on another board. */
export function isOfArray({ device, hardware }: Calibration, array: Hardware): boolean {
  return Object.hasOwn(hardware, device) && describe(hardware[device]) === describe(array);
}

export function warnOfCalibrations(rig: Rig, carrierHz: number, devices: Devices, warn: Warn): void {
  for (const [name, { measured, calibration: named }] of Object.entries(rig.devices)) {
    if (!measured?.inUse || !named) continue;
    const { measuredAt, carrierHz: measuredHz, hardware, chains } = measured.inUse.calibration;
    const reportInvalid = (code: string, reason: string): void =>
      warn(`${code}:${name}`, `The calibration of "${name}" ${reason}. Run "beamrig calibrate" again.`);

    const ageS = (Date.now() - Date.parse(measuredAt)) / 1000;
    if (ageS > 3600 * named.maxAgeHours) {
      reportInvalid('CALIBRATION_STALE', `is ${formatDuration(ageS)} old, and its maxAgeHours is ${named.maxAgeHours}`);
    }
    if (Math.abs(carrierHz / measuredHz - 1) > SAME_CARRIER) {
      reportInvalid(
        'CALIBRATION_CARRIER',
        `was measured at ${formatHz(measuredHz)}, and is used at ${formatHz(carrierHz)}`,
      );
    }
    if (chains.some(({ elementGainDb }) => elementGainDb.includes(null))) {
      warn(
        `CALIBRATION_DEAD:${name}`,
        `The calibration of "${name}" lists a dead element. Estimators take the array as whole, so they may ` +
          'misplace paths or find ones that are not there. Repair it, and run "beamrig calibrate" again.',
      );
    }
    const { inventory } = devices;
    for (const [written, then] of Object.entries(hardware)) {
      const device = written === measured.inUse.calibration.device ? name : written;
      // A twin in memory stands in for any device, and starts anew with every campaign.
      if (!Object.hasOwn(inventory, device) || !devices.isLinked(device)) continue;
      const now = hardwareOf(inventory[device]);
      if (describe(now) !== describe(then)) {
        reportInvalid(
          'CALIBRATION_DEVICE',
          `was measured on ${describe(then)}, and "${device}" is now ${describe(now)}`,
        );
      } else if (now.bootId !== then.bootId) {
        reportInvalid('CALIBRATION_BOOT', `is from before "${device}" restarted, which can change its phases`);
      }
    }
  }
}

export function calibrationRecord(device: string, path: string, calibration: Calibration): CalibrationRecord {
  const { carrierHz, measuredAt, hardware } = calibration;
  const { model, serial, bootId }: Partial<Hardware> = hardware[calibration.device] ?? {};
  return {
    device,
    path,
    model,
    serial,
    bootId: bootId?.toString(),
    carrierHz,
    measuredAt,
    json: toJsonText(calibration),
  };
}

/** Each that any point uses, once. */
export function calibrationsUsed(points: readonly { readonly rig: Rig }[]): CalibrationRecord[] {
  const used = new Map<string, CalibrationRecord>();
  for (const { rig } of points) {
    for (const [device, { measured }] of Object.entries(rig.devices)) {
      const key = `${device} ${measured?.inUse?.path}`;
      if (!measured?.inUse || used.has(key)) continue;
      used.set(key, calibrationRecord(device, measured.inUse.path, measured.inUse.calibration));
    }
  }
  return [...used.values()];
}
