/** Names sweep points for people. */
import type { Json, JsonObject } from '../core/json.js';

/** A swept value, in full: 28000000000 and 28000500000 must not read the same. */
export function formatParam(value: Json | undefined): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(12)));
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? 'default');
}

export function sweptKeys(points: readonly JsonObject[]): string[] {
  return [...new Set(points.flatMap((params) => Object.keys(params)))];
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
