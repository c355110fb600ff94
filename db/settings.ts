/** A campaign's settings, under the dotted keys that a sweep or `--set` would use. */
import { isRecord, type Json, type JsonObject } from '../core/json.js';
import type { Campaign } from './results.js';
import { sweptKeys } from './sweep-keys.js';

export type Settled = Pick<Campaign, 'experiment' | 'rig' | 'points'>;

const endsIn = (name: string, end: string): boolean => name.toLowerCase().endsWith(end.toLowerCase());

/**
 * A list of mappings goes by their labels where they have them; any other list is one value.
 *
 * @param lastName keeps only the values of that name, which spares a search from spelling out every key
 */
export function leavesOf(document: Json | undefined, lastName = ''): [string, Json][] {
  const leaves: [string, Json][] = [];
  const visit = (value: Json | undefined, prefix: string, name: string): void => {
    if (Array.isArray(value) && value.length > 0 && value.every(isRecord)) {
      for (const [i, item] of (value as JsonObject[]).entries()) {
        visit(item, `${prefix}${name}.`, typeof item.label === 'string' ? item.label : String(i));
      }
    } else if (isRecord(value)) {
      const inside = name === '' ? prefix : `${prefix}${name}.`;
      for (const key of Object.keys(value)) visit(value[key], inside, key);
    } else if (value !== undefined && endsIn(name, lastName)) {
      leaves.push([prefix + name, value]);
    }
  };
  visit(document, '', '');
  return leaves;
}

/** Each key's values: one, or all those that the sweep gives it. */
export function settingsOf({ experiment, rig, points }: Settled, lastName = ''): Map<string, Json[]> {
  const { devices, scene, ...rigItself } = rig;
  const { sweep, ...fixed } = experiment;
  const leaves = [...leavesOf(fixed, lastName), ...leavesOf({ rig: rigItself, devices, scene }, lastName)];
  const settings = new Map(leaves.map(([key, value]) => [key, [value]]));
  for (const key of sweptKeys(points).filter((swept) => endsIn(swept, lastName))) {
    const values = points.map((params) => params[key]).filter((value) => value !== undefined);
    settings.set(key, [...new Map(values.map((value) => [JSON.stringify(value), value])).values()]);
  }
  return settings;
}
