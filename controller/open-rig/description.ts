import { toJsonText, type JsonObject } from '../../core/json.js';
import { byIdentity } from '../../core/memo.js';
import { version } from '../../core/package.js';
import type { CampaignStart } from '../../db/records.js';
import { writtenForm, type Rig } from '../rig/rig.js';
import type { Parts } from '../rig/parts.js';
import type { Devices } from './devices.js';

export const asJson = (value: object): JsonObject => JSON.parse(toJsonText(value)) as JsonObject;

/** As `asJson`, for many values that are the same object or share large fields. Their copies then do so too. */
export function sharingJson(): (value: object) => JsonObject {
  const copyOf = byIdentity(asJson);
  const fieldOf = (field: unknown): unknown => (typeof field === 'object' && field ? copyOf(field) : field);
  return byIdentity((value: object) => {
    const fields = Object.entries(value).filter(([, field]) => typeof field !== 'function');
    return Object.fromEntries(fields.map(([key, field]) => [key, fieldOf(field)])) as JsonObject;
  });
}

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
