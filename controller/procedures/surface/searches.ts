/** Searches for a surface's best pattern that see nothing but received power. */
import { range } from '../../../core/arrays.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { uniformPattern, type Pattern, type SurfaceSpec } from '../../../drivers/roles/surface.js';

/** Measures the linear power under each pattern. */
export type Probe = (patterns: readonly Pattern[]) => Promise<number[]>;

/** Elements whose codes move together. */
export type Group = readonly number[];

export function groupsOf({ geometry }: SurfaceSpec, by: 'element' | 'row' | 'column'): Group[] {
  const { rows, columns } = geometry;
  if (by === 'element') return range(rows * columns).map((element) => [element]);
  if (by === 'row') return range(rows).map((row) => range(columns).map((column) => row * columns + column));
  return range(columns).map((column) => range(rows).map((row) => row * columns + column));
}

/** The readings of one pass: the pattern as it stands, and each other step of each group. */
export function greedyPassLength({ states }: SurfaceSpec, groups: readonly Group[]): number {
  return 1 + groups.length * (states.length - 1);
}

/**
 * From all codes at 0, advances one group at a time through the other codes, and keeps the strongest. It stops after
 * `budget` readings, or after a pass that changed nothing.
 */
export async function greedySearch(
  probe: Probe,
  spec: SurfaceSpec,
  groups: readonly Group[],
  budget: number,
): Promise<Pattern> {
  const levels = spec.states.length;
  let [best, left] = [uniformPattern(spec, 0), budget];
  for (let before: Pattern | undefined; best !== before && left > 1;) {
    before = best;
    // Read afresh in each pass, since the record may be a lucky reading that nothing can beat.
    let [record] = await probe([best]);
    left--;
    for (const group of groups) {
      if (left === 0) break;
      const trials = range(Math.min(levels - 1, left)).map((step) => advanced(best, group, step + 1, levels));
      left -= trials.length;
      for (const [index, power] of (await probe(trials)).entries()) {
        if (power > record) [best, record] = [trials[index], power];
      }
    }
  }
  return best;
}

export async function strongestOf(probe: Probe, patterns: readonly Pattern[]): Promise<Pattern> {
  return patterns[indexOfLargest(await probe(patterns))];
}

/**
 * Gives each element the code under which the random patterns were strongest on average. That mean differs between
 * codes only by the element's interference with a steady signal, so the method needs a direct path or unequal states.
 */
export async function conditionalSampleMean(
  probe: Probe,
  { states }: SurfaceSpec,
  samples: readonly Pattern[],
): Promise<Pattern> {
  const powers = await probe(samples);
  return samples[0].map((_, element) => {
    const [sums, counts] = [states.map(() => 0), states.map(() => 0)];
    samples.forEach((codes, sample) => {
      sums[codes[element]] += powers[sample];
      counts[codes[element]]++;
    });
    return indexOfLargest(sums.map((sum, code) => (counts[code] > 0 ? sum / counts[code] : -Infinity)));
  });
}

/** Advances all codes together, which turns a beam's phase and keeps its direction. */
export function strongestPhaseOf(probe: Probe, { states }: SurfaceSpec, codes: Pattern): Promise<Pattern> {
  const all = range(codes.length);
  return strongestOf(
    probe,
    states.map((_, steps) => advanced(codes, all, steps, states.length)),
  );
}

function advanced(codes: Pattern, group: Group, steps: number, levels: number): Pattern {
  const result = [...codes];
  for (const element of group) result[element] = (result[element] + steps) % levels;
  return result;
}
