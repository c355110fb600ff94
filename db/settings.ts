/** A campaign's settings, under the dotted keys that a sweep or `--set` would use. */
import type { Json, JsonObject } from '../core/json.js';
import { isRecord } from '../core/validation.js';
import type { Campaign } from './results.js';
import { sweptKeys } from './sweep-keys.js';

/** A list of mappings goes by their labels where they have them. Any other list is one value. */
export function* leavesOf(value: Json | undefined, key = ''): Generator<[key: string, value: Json]> {
  const under = (name: string | number): string => (key === '' ? String(name) : `${key}.${name}`);
  if (Array.isArray(value) && value.length > 0 && value.every(isRecord)) {
    for (const [i, item] of (value as JsonObject[]).entries()) {
      yield* leavesOf(item, under(typeof item.label === 'string' ? item.label : i));
    }
  } else if (isRecord(value)) {
    for (const [name, inner] of Object.entries(value as JsonObject)) yield* leavesOf(inner, under(name));
  } else if (value !== undefined) {
    yield [key, value];
  }
}

/** Each key's values: one, or all those that the sweep gives it. */
export function settingsOf({ experiment, rig, points }: Campaign): Map<string, Json[]> {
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
