import { toJsonText, type JsonObject } from '../../core/json.js';
import { version } from '../../core/package.js';
import type { CampaignStart } from '../../db/records.js';
import { writtenForm, type Rig } from '../rig/rig.js';
import type { Parts } from '../rig/parts.js';
import type { Devices } from './devices.js';

export const asJson = (value: object): JsonObject => JSON.parse(toJsonText(value)) as JsonObject;

/** What the log keeps of a rig, as its devices were found. */
export function describeRig(
  rig: Rig,
  { plugins }: Parts,
  { inventory, source }: Devices,
): Pick<CampaignStart, 'source' | 'rig' | 'devices' | 'software'> {
  // A driver may fix what the rig file never says, such as a surface's rows. Without that, its codes mean nothing.
  const devices = Object.entries(inventory).map(
    ([name, found]) => [name, { ...found, specs: rig.devices[name].specs }] as const,
  );
  return {
    source,
    rig: asJson(writtenForm(rig)),
    devices: asJson(Object.fromEntries(devices)),
    software: asJson({ beamrig: version, node: process.versions.node, plugins }),
  };
}
