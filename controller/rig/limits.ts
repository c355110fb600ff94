/** Holds settings to the rig's limits, before any device is set. */
import type { KeyPath } from '../../core/errors.js';
import { badSetting, isRecord } from '../../core/validation.js';
import { frequencyBreach, powerBreach, type Breach } from '../../drivers/limits.js';
import type { Rig } from './rig.js';
import type { Parts } from './parts.js';
import type { RoleFinder } from '../procedures/procedure.js';

/** A procedure's setting with such a name is in dB over the transmitters' nominal power. */
const LEVEL_SETTING = /(^l|L)evelDb$/;

function refuse(path: KeyPath, device: string, breach: Breach | undefined): void {
  if (!breach) return;
  const { key, wanted, allowed } = breach;
  const problem = `takes "${device}" to ${wanted}, and devices.${device}.${key} allows ${allowed}.`;
  throw badSetting(path, problem, 'Keep within the limit, or change it in the rig if that is safe.');
}

/** Refuses a rig whose own carrier or powers break its limits, or whose devices cannot reach the given carrier. */
export async function requireTunable(rig: Rig, carrierHz: number, { drivers }: Parts): Promise<void> {
  const { devices, sampleRateHz } = rig;
  if (carrierHz === rig.carrierHz) requireAllowedCarrier(rig, carrierHz, ['carrierHz']);
  requireAllowedNominalPowers(rig);
  for (const [name, { driver, settings }] of Object.entries(devices)) {
    (await drivers.load(driver)).check?.(settings, { path: ['devices', name], carrierHz, sampleRateHz });
  }
}

/** @param path of the setting that gives the carrier */
export function requireAllowedCarrier({ devices }: Rig, carrierHz: number, path: KeyPath): void {
  for (const [device, { limits, specs }] of Object.entries(devices)) {
    refuse(path, device, frequencyBreach(limits, carrierHz, specs.meter?.spanHz));
  }
}

function requireAllowedNominalPowers({ devices }: Rig): void {
  for (const [device, { limits, specs }] of Object.entries(devices)) {
    const sources = { transmitter: specs.transmitter, meter: specs.meter?.quantity === 's21' && specs.meter };
    for (const [role, spec] of Object.entries(sources)) {
      if (spec) refuse(['devices', device, role, 'powerDbm'], device, powerBreach(limits, spec.powerDbm));
    }
  }
}

/** @param at where the settings are: those of a training lie one level down */
export function requireAllowedLevels(
  rig: Rig,
  roles: RoleFinder,
  settings: Record<string, unknown>,
  at: KeyPath = ['settings'],
): void {
  for (const [key, value] of Object.entries(settings)) {
    if (key === 'training' && isRecord(value)) requireAllowedLevels(rig, roles, value, [...at, key]);
    if (!LEVEL_SETTING.test(key) || typeof value !== 'number') continue;
    for (const { device, spec } of roles.all('transmitter')) {
      refuse([...at, key], device, powerBreach(rig.devices[device].limits, spec.powerDbm + value));
    }
  }
}
