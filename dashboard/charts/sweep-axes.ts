/** Decides which swept key runs along a chart, and which split its series. */
import { InputError } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { suggestName } from '../../core/names.js';
import { shortKey, sweptKeys } from '../../db/sweep-keys.js';

type Points = readonly JsonObject[];

function combinations(points: Points, keys: readonly string[]): number {
  return new Set(points.map((params) => JSON.stringify(keys.map((key) => params[key])))).size;
}

export function varyingKeys(points: Points): string[] {
  return sweptKeys(points).filter((key) => combinations(points, [key]) > 1);
}

export function isNumericKey(points: Points, key: string): boolean {
  return points.every((params) => typeof params[key] === 'number');
}

/** The key that was asked for, in full or by its last part. By default the first that varies, numbers before text. */
export function chooseX(points: Points, asked?: string): string | undefined {
  if (asked === undefined) {
    const varying = varyingKeys(points);
    return varying.find((key) => isNumericKey(points, key)) ?? varying.at(0);
  }
  const keys = sweptKeys(points);
  const match = keys.find((key) => asked === key || asked === shortKey(key, keys));
  if (match !== undefined) return match;
  const problem = `The campaign does not sweep "${asked}".`;
  throw new InputError({ code: 'UNKNOWN_NAME', problem, cure: suggestName(asked, keys) });
}

/** The varying keys that tell points apart, less those that only go hand in hand with x or with one another. */
export function splittingKeys(points: Points, x?: string): string[] {
  const kept = x === undefined ? [] : [x];
  for (const key of varyingKeys(points)) {
    const count = combinations(points, [key]);
    const isLinkedTo = (others: readonly string[]): boolean =>
      combinations(points, others) === count && combinations(points, [...others, key]) === count;
    if (!isLinkedTo(kept) && !kept.some((other) => isLinkedTo([other]))) kept.push(key);
  }
  return kept.filter((key) => key !== x);
}
