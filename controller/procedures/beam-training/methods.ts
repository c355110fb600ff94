/** Ways to find a pair of DFT beams from powers alone. */
import { range, stack } from '../../../core/arrays.js';
import type { Sector } from '../../../core/antennas/sectors.js';
import { indexOfLargest, rankDescending } from '../../../core/sequences.js';
import type { Random } from '../../../core/signal/random.js';
import { pairScores } from '../../../estimators/beams/compressive.js';
import { beamCount, dftAims, randomAim, sectorAim, weightsOf, wholeSpace, type Aim, type End } from './ends.js';

export const METHODS = ['exhaustive', 'one-end', 'hierarchical', 'compressive'] as const;

/** An aim for each end. */
export type Pair = readonly Aim[];

export interface Search {
  /** The one with more beams first. */
  readonly ends: readonly End[];
  /** The most readings that it may take. */
  readonly budget: number;
  readonly random: Random;
  /** The mean power of so many readings through each pair. */
  readonly read: (pairs: readonly Pair[], repeats: number) => Promise<number[]>;
}

export interface Method {
  /** The fewest readings with which it works. */
  least(ends: readonly End[]): number;
  /** Its budget by default, if that is more. */
  usual?(ends: readonly End[]): number;
  /** The ends at which it needs wide beams. */
  widened(ends: readonly End[]): readonly End[];
  search(search: Search): Promise<Pair>;
}

/** The best pairs of a compressive fit that are then read directly. */
const CONFIRMED_PAIRS = 8;

async function strongest({ read }: Search, pairs: readonly Pair[], repeats: number): Promise<number> {
  return pairs.length === 1 ? 0 : indexOfLargest(await read(pairs, repeats));
}

function repeatsOf(method: Method, { ends, budget }: Search): number {
  return Math.floor(budget / method.least(ends));
}

const sumOf = (counts: readonly number[]): number => counts.reduce((sum, count) => sum + count, 0);

const exhaustive: Method = {
  least: ([larger, smaller]) => beamCount(larger) * beamCount(smaller),
  widened: () => [],
  async search(search) {
    const [larger, smaller] = search.ends.map(dftAims);
    const pairs = smaller.flatMap((held) => larger.map((swept) => [swept, held]));
    return pairs[await strongest(search, pairs, repeatsOf(exhaustive, search))];
  },
};

/** Like the sector sweep of IEEE 802.11ad, but the second end sweeps against the first one's winner. */
const oneEnd: Method = {
  least: (ends) => sumOf(ends.map(beamCount).filter((beams) => beams > 1)),
  widened: ([, smaller]) => [smaller],
  async search(search) {
    const { ends } = search;
    let best: Pair = [undefined, sectorAim(ends[1], wholeSpace(ends[1]))];
    for (const [side, end] of ends.entries()) {
      const pairs = dftAims(end).map((aim) => best.with(side, aim));
      best = pairs[await strongest(search, pairs, repeatsOf(oneEnd, search))];
    }
    return best;
  },
};

/** The halves of an odd count share their middle beam, so that both have the same gain. */
function halvesOf({ first, count }: Sector): Sector[] {
  const half = Math.ceil(count / 2);
  return [first, first + count - half].map((start) => ({ first: start, count: half }));
}

const hierarchical: Method = {
  least: (ends) => sumOf(ends.flatMap(({ shape }) => shape.map((count) => 2 * Math.ceil(Math.log2(count))))),
  widened: (ends) => ends,
  async search(search) {
    const { ends } = search;
    const pairOf = (sectors: readonly Sector[][]): Pair => ends.map((end, side) => sectorAim(end, sectors[side]));
    let kept = ends.map(wholeSpace);
    while (kept.flat().some(({ count }) => count > 1)) {
      for (const side of [0, 1]) {
        for (const axis of [0, 1].filter((each) => kept[side][each].count > 1)) {
          const halves = halvesOf(kept[side][axis]).map((half) => kept.with(side, kept[side].with(axis, half)));
          kept = halves[await strongest(search, halves.map(pairOf), repeatsOf(hierarchical, search))];
        }
      }
    }
    return pairOf(kept);
  },
};

const compressive: Method = {
  least: () => 2 * CONFIRMED_PAIRS,
  usual: (ends) => 8 * Math.ceil(Math.log2(exhaustive.least(ends))),
  widened: () => [],
  async search(search) {
    const { ends, budget, random, read } = search;
    const probes = range(budget - CONFIRMED_PAIRS).map(() => ends.map((end) => randomAim(end, random)));
    const scores = pairScores(
      await read(probes, 1),
      ends.map((end, side) => ({ shape: end.shape, weights: stack(probes.map((pair) => weightsOf(end, pair[side]))) })),
    );
    const [larger, smaller] = ends.map(dftAims);
    const pairs = rankDescending(scores)
      .slice(0, CONFIRMED_PAIRS)
      .map((pair) => [larger[Math.floor(pair / smaller.length)], smaller[pair % smaller.length]]);
    return pairs[await strongest(search, pairs, 1)];
  },
};

export const methods: Readonly<Record<(typeof METHODS)[number], Method>> = {
  exhaustive,
  'one-end': oneEnd,
  hierarchical,
  compressive,
};
