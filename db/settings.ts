/** A campaign's settings, under the dotted keys that a sweep or `--set` would use. */
import { isRecord, type Json, type JsonObject } from '../core/json.js';
import type { Campaign } from './results.js';
import { sweptKeys } from './sweep-keys.js';

export type Settled = Pick<Campaign, 'experiment' | 'rig' | 'points'>;

/** Adds the values to `leaves`. A list of mappings goes by their labels where they have them; any other is one value. */
export function leavesOf(value: Json | undefined, prefix = '', leaves: [string, Json][] = []): [string, Json][] {
  if (Array.isArray(value) && value.length > 0 && value.every(isRecord)) {
    for (const [i, item] of (value as JsonObject[]).entries()) {
      leavesOf(item, `${prefix}${typeof item.label === 'string' ? item.label : i}.`, leaves);
    }
  } else if (isRecord(value)) {
    for (const name of Object.keys(value)) leavesOf(value[name], `${prefix}${name}.`, leaves);
  } else if (value !== undefined) {
    leaves.push([prefix.slice(0, -1), value]);
  }
  return leaves;
}

/** Each key's values: one, or all those that the sweep gives it. */
export function settingsOf({ experiment, rig, points }: Settled): Map<string, Json[]> {
  const { devices, scene, ...rigItself } = rig;
  const { sweep, ...fixed } = experiment;
  const leaves = [...leavesOf(fixed), ...leavesOf({ rig: rigItself, devices, scene })];
  const settings = new Map(leaves.map(([key, value]) => [key, [value]]));
  for (const key of sweptKeys(points)) {
    const values = points.map((params) => params[key]).filter((value) => value !== undefined);
    settings.set(key, [...new Map(values.map((value) => [JSON.stringify(value), value])).values()]);
  }
  return settings;
}
