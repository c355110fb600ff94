/** The patterns that the surface runs through in a training. */
import { range, valueAt, type ComplexVector } from '../../../core/arrays.js';
import type { Random } from '../../../core/signal/random.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { uniformPattern, type Pattern } from '../../../drivers/roles/surface.js';
import { hadamardCodes, hadamardCount } from '../../../estimators/ris/hadamard.js';
import { randomPatterns } from '../surface/patterns.js';
import type { RisSetup } from './setup.js';

export function trainingPatterns(setup: RisSetup, random: Random): Pattern[] {
  const { spec } = setup.surface;
  const opposites = oppositeCodes(setup.stateTable);
  const absorbing = uniformPattern(spec, spec.states.length);
  const off = setup.directLink === 'ris-off' ? range(setup.offSymbols).map(() => absorbing) : [];
  if (setup.patterns === 'hadamard') {
    // These separate the direct link as they are.
    return [...off, ...hadamardCodes(absorbing.length).map((bits) => bits.map((bit) => bit * opposites[0]))];
  }
  const drawn = randomPatterns(setup.symbols, spec, random);
  if (setup.directLink !== 'complements') return [...off, ...drawn];
  return drawn.flatMap((pattern) => [pattern, pattern.map((code) => opposites[code])]);
}

/** How many `trainingPatterns` there are, and how many of those absorb. */
export function countPatterns(setup: RisSetup): { symbols: number; offSymbols: number } {
  const { rows, columns } = setup.surface.spec.geometry;
  const offSymbols = setup.directLink === 'ris-off' ? setup.offSymbols : 0;
  const drawn = setup.directLink === 'complements' ? 2 * setup.symbols : setup.symbols;
  return { symbols: offSymbols + (setup.patterns === 'hadamard' ? hadamardCount(rows * columns) : drawn), offSymbols };
}

/** For each code, the one whose reflection lies farthest from its own. */
function oppositeCodes(stateTable: ComplexVector): number[] {
  const states = range(stateTable.shape[0]).map((code) => valueAt(stateTable, code));
  return states.map(({ re, im }) => {
    const distances = states.map((other) => (other.re - re) ** 2 + (other.im - im) ** 2);
    return indexOfLargest(distances);
  });
}
