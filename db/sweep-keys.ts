/** Names sweep points for people, and finds those that they name. */
import { InputError } from '../core/errors.js';
import type { Json, JsonObject } from '../core/json.js';
import { suggestName } from '../core/names.js';

/** A swept value, in full: 28000000000 and 28000500000 must not read the same. */
export function formatParam(value: Json | undefined): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(12)));
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? 'default');
}

export function sweptKeys(points: readonly JsonObject[]): string[] {
  const keys = new Set<string>();
  for (const params of points) for (const key in params) keys.add(key);
  return [...keys];
}

/** The last part of a dotted key, unless another key ends the same way. */
export function shortKey(key: string, keys: readonly string[]): string {
  const last = key.slice(key.lastIndexOf('.') + 1);
  const ambiguous = /^\d+$/.test(last) || keys.some((other) => other !== key && other.endsWith(`.${last}`));
  return ambiguous ? key : last;
}

/** Such as `snrDb = -10, paths = 3`. */
export function describePoint(params: JsonObject, keys: readonly string[] = Object.keys(params)): string {
  return keys.map((key) => `${shortKey(key, Object.keys(params))} = ${formatParam(params[key])}`).join(', ');
}

/** Whether a user's key is this dotted key, or its last parts, in any letter case. */
export function isCalled(key: string, typed: string): boolean {
  return `.${key.toLowerCase()}`.endsWith(`.${typed.toLowerCase()}`);
}

/** The one swept key that a user's key stands for. */
export function fullKey(typed: string, keys: readonly string[]): string {
  const matches = keys.includes(typed) ? [typed] : keys.filter((key) => isCalled(key, typed));
  if (matches.length === 1) return matches[0];
  const problem = matches.length === 0 ? `The sweep has no key "${typed}".` : `Several swept keys end in "${typed}".`;
  throw new InputError({
    code: 'UNKNOWN_NAME',
    problem,
    cure: suggestName(typed, matches.length > 0 ? matches : keys),
  });
}
