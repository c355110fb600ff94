/** Decides which swept key runs along a chart, and which split its series. */
import type { Json, JsonObject } from '../../core/json.js';
import type { Campaign } from '../../db/log.js';
import { formatParam, isCalled, sweptKeys } from '../../db/sweep-keys.js';
import type { Axis } from '../figures/figure.js';
import { titleOfKey } from './titles.js';

type Points = readonly JsonObject[];

const MAX_TICKS = 13;

/** A swept value in a form that `===` and a `Map` can compare. */
const comparable = (value: Json | undefined): unknown =>
  typeof value === 'number' ? value : JSON.stringify(value ?? null);

export function agreeIn(keys: readonly string[], one: JsonObject, other: JsonObject): boolean {
  return keys.every((key) => comparable(one[key]) === comparable(other[key]));
}

/** Gives an import's bare key the dotted name that another campaign has for it, so that the two share an axis. */
export function withSharedKeys(campaigns: readonly Campaign[]): Campaign[] {
  if (campaigns.length === 1) return [...campaigns];
  const ownKeys = campaigns.map(({ points }) => sweptKeys(points));
  const everyKey = [...new Set(ownKeys.flat())];
  return campaigns.map((campaign, i) => {
    const nameOf = (key: string): string => {
      const fuller = everyKey.filter((other) => isCalled(other, key) && !ownKeys[i].includes(other));
      return fuller.length === 1 ? fuller[0] : key;
    };
    const names = ownKeys[i].map((key) => [key, nameOf(key)]);
    const renamed = (params: JsonObject): JsonObject =>
      Object.fromEntries(names.filter(([key]) => Object.hasOwn(params, key)).map(([key, name]) => [name, params[key]]));
    return { ...campaign, points: campaign.points.map(renamed) };
  });
}

/** Numbers the distinct items from 0, in the order in which they first come. */
function numbering(): { of: (item: unknown) => number; all: ReadonlyMap<unknown, number> } {
  const all = new Map<unknown, number>();
  return { all, of: (item) => all.get(item) ?? all.set(item, all.size).size - 1 };
}

/** How many of the points differ in the given keys. A measured sweep has 100,000, so no text is made for each. */
export function combinations(points: Points, keys: readonly string[]): number {
  const groups = new Int32Array(points.length);
  let count = Math.min(points.length, 1);
  for (const key of keys) {
    const [values, pairs] = [numbering(), numbering()];
    points.forEach((params, i) => (groups[i] = pairs.of(values.of(comparable(params[key])) * count + groups[i])));
    count = pairs.all.size;
  }
  return count;
}

export function isNumericKey(points: Points, key: string): boolean {
  return points.every((params) => typeof params[key] === 'number');
}

const lastPart = (key: string): string => key.slice(key.lastIndexOf('.') + 1);

export const isAngleKey = (key: string): boolean =>
  /(deg|azimuth|elevation|angle|^theta|^phi)$/i.test(lastPart(key)) || /[a-z\d]Rad$/.test(key);

/** A whole turn, in an angle's own unit. */
export const turnOf = (key: string): number => (key.endsWith('Rad') ? 2 * Math.PI : 360);

/** The keys of a sweep over a sphere, as a field solver writes it: θ from the pole, and φ round it. */
export function sphericalKeys(points: Points): { theta: string; phi: string } | undefined {
  const keys = sweptKeys(points).filter((key) => isNumericKey(points, key));
  const [theta, phi] = [/^theta(deg|rad)?$/i, /^phi(deg|rad)?$/i].map((name) =>
    keys.find((key) => name.test(lastPart(key))),
  );
  return theta && phi ? { theta, phi } : undefined;
}

/** Whether an angle points along the axis that the other angle turns about. */
export function isPole(key: string, value: Json | undefined): boolean {
  const sine = Math.abs(Math.sin((2 * Math.PI * Number(value)) / turnOf(key)));
  return /^theta/i.test(lastPart(key)) ? sine < 1e-4 : /^elevation/i.test(lastPart(key)) && sine > 1 - 1e-8;
}

/** Numbers before text, and otherwise in the sweep's order. */
export function varyingKeys(points: Points): string[] {
  const keys = sweptKeys(points).filter((key) => points.some((params) => !agreeIn([key], params, points[0])));
  return [...new Set([...keys.filter((key) => isNumericKey(points, key)), ...keys])];
}

/** Those that vary within a sweep, and not only from one campaign to the next. */
export function keysVaryingWithin(sweeps: readonly Points[]): string[] {
  return [...new Set(sweeps.flatMap(varyingKeys))];
}

/** A key's values: numbers in rising order, or else text in the sweep's order. */
export function valuesOfKey(points: Points, key: string): number[] | string[] {
  if (!isNumericKey(points, key)) return [...new Set(points.map((params) => formatParam(params[key])))];
  return [...new Set(points.map((params) => Number(params[key])))].sort((a, b) => a - b);
}

/** The varying keys that tell points apart, less those that only go hand in hand with the axes or one another. */
export function splittingKeys(points: Points, axes: readonly string[]): string[] {
  const kept = [...axes];
  for (const key of varyingKeys(points).filter((other) => !axes.includes(other))) {
    const count = combinations(points, [key]);
    const isLinkedTo = (others: readonly string[]): boolean =>
      combinations(points, others) === count && combinations(points, [...others, key]) === count;
    if (!kept.some((other) => isLinkedTo([other])) && !(kept.length > 1 && isLinkedTo(kept))) kept.push(key);
  }
  return kept.slice(axes.length);
}

/** The shortest step over the longest: 1 for places that are evenly spaced. */
function evenness(places: readonly number[]): number {
  const steps = places.slice(1).map((place, i) => place - places[i]);
  return steps.reduce((a, b) => Math.min(a, b), Infinity) / steps.reduce((a, b) => Math.max(a, b), 0);
}

/** Ticks at the swept values where they are few, on a log scale where they grow by factors. */
export function sweepAxis(points: Points, key: string): Axis {
  const title = titleOfKey(key);
  if (!isNumericKey(points, key)) return { title, scale: 'category' };
  const values = valuesOfKey(points, key).map(Number);
  const logs = values.map(Math.log);
  const geometric = values[0] > 0 && !/\((dB|°)/.test(title) && evenness(logs) > 3 * evenness(values);
  const readable = values.length <= MAX_TICKS && evenness(geometric ? logs : values) >= 0.2;
  return { title, scale: geometric ? 'log' : 'linear', ticks: readable ? values : undefined };
}
