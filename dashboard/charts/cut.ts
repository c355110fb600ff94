/** Where a sweep has more points than a chart has room for, holds some keys at one value each. */
import { greatest, group, sum } from 'd3-array';
import { spellValue } from '../../db/search.js';
import type { Sweep } from './alignment.js';
import { combinations } from './sweep-axes.js';

export type Place = Sweep['places'][number];

export interface Room {
  /** How many groups of series the chart has room for. */
  readonly groups: number;
  /** How many it takes where the user has listed their values. */
  readonly listedGroups: number;
}

/** The last of the keys, and first those whose values the user has not listed. Each campaign keeps a group. */
export function keysToHold(
  sweeps: readonly Sweep[],
  keys: readonly string[],
  listed: readonly string[],
  room: Room,
): string[] {
  const points = sweeps.map(({ places }) => places.map(({ params }) => params));
  const held = new Set<string>();
  const groups = (): number => {
    const loose = keys.filter((key) => !held.has(key));
    return sum(points, (own) => combinations(own, loose));
  };
  const varying = keys.filter((key) => points.some((own) => combinations(own, [key]) > 1)).reverse();
  for (const key of varying.filter((one) => !listed.includes(one))) {
    if (groups() > Math.max(room.groups, sweeps.length)) held.add(key);
  }
  for (const key of varying) if (groups() > Math.max(room.listedGroups, sweeps.length)) held.add(key);
  return keys.filter((key) => held.has(key));
}

/**
 * Holds a key at its value in the highest place, which for a pattern is the cut through its peak. Campaigns get a value
 * that they all have. If there is none, each gets its own, so that none is left out.
 *
 * @param heights of the places that have been measured
 */
export function holdAtPeak(sweeps: readonly Sweep[], key: string, heights: ReadonlyMap<Place, number>): Sweep[] {
  const valueOf = ({ params }: Place): string => spellValue(params[key]);
  const peakOf = (places: readonly Place[]): Place | undefined =>
    greatest(places, (place) => heights.get(place) ?? -Infinity) ?? places.at(0);
  const offers = sweeps.map(({ places }) => {
    const swept = places.filter(({ params }) => Object.hasOwn(params, key));
    return swept.some((place) => heights.has(place)) ? swept.filter((place) => heights.has(place)) : swept;
  });
  const values = offers.filter(({ length }) => length > 0).map((places) => group(places, valueOf));
  const shared = peakOf(offers.flat().filter((place) => values.every((own) => own.has(valueOf(place)))));
  return sweeps.map(({ source, places }, i) => {
    const peak = offers[i].length > 0 ? (shared ?? peakOf(offers[i])) : undefined;
    return { source, places: peak ? places.filter((place) => valueOf(place) === valueOf(peak)) : places };
  });
}
