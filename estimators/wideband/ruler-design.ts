import { z } from 'zod';
import { range, realArray, type RealArray } from '../../core/arrays.js';
import type { Warn } from '../../core/errors.js';
import { MAX_ELEMENTS } from '../../core/antennas/geometry.js';
import { areCoprime, isPrime } from '../../core/integers.js';
import {
  coprimeRuler,
  leechRuler,
  padRuler,
  wichmannRuler,
  type Marks,
  type WichmannRuler,
} from '../../core/antennas/rulers.js';
import { singerSet } from './singer.js';
import { badSetting } from '../../core/validation.js';
import { elementsSetting } from './settings.js';

const factor = z.int().min(1).max(MAX_ELEMENTS);

export const rulerSettings = z.strictObject({
  kind: z
    .enum(['wichmann', 'singer', 'coprime', 'full'])
    .default('wichmann')
    .describe('The family; full uses every element'),
  elements: elementsSetting.optional().describe('Of the line array; only coprime has a default, its last mark + 1'),
  prime: factor.default(3).describe("The order of singer's difference set"),
  pair: z.tuple([factor, factor]).optional().describe('The two steps of coprime, without a common factor'),
  count: z.int().min(1).optional().describe('Pad to this many marks, by halving the widest gaps'),
});

type RulerSettings = z.output<typeof rulerSettings>;

export interface Ruler extends WichmannRuler {
  readonly elements: number;
  readonly differenceSet?: Marks;
}

export interface TwoChainTraining {
  /** symbols × elements × chains */
  readonly analogPhasesDeg: RealArray<readonly [number, number, number]>;
  /** The weight of each chain. */
  readonly digital: readonly [number, number];
}

export const CHAIN_WEIGHTS = [0.5, 0.5] as const;

/** The elements that train, one a symbol (the paper's sections IV-A and IV-B). */
export function designRuler(settings: RulerSettings, warn: Warn): Ruler {
  const ruler = unpadded(settings);
  const { count = ruler.marks.length } = settings;
  const room = ruler.marks[ruler.marks.length - 1] + 1;
  if (count > room) throw badSetting(['count'], `is ${count}, but the ruler spans ${room} elements.`, 'Lower it.');
  if (count < ruler.marks.length) {
    warn(
      'RULER_NOT_SHORTENED',
      `count is ${count}, but the ruler needs its ${ruler.marks.length} marks and keeps them.`,
    );
  }
  return { ...ruler, marks: padRuler(ruler.marks, count) };
}

/**
 * Two chains of phase shifters send from one element alone: they add there, and cancel everywhere else.
 * This is eq 16 with its two cases exchanged; as printed, the chosen element is the only silent one.
 */
export function twoChainTraining(marks: Marks, elements: number): TwoChainTraining {
  const analogPhasesDeg = realArray([marks.length, elements, 2]);
  marks.forEach((mark, symbol) => {
    for (let m = 0; m < elements; m++) analogPhasesDeg.data[2 * (symbol * elements + m) + 1] = m === mark ? 0 : 180;
  });
  return { analogPhasesDeg, digital: CHAIN_WEIGHTS };
}

function unpadded({ kind, elements, prime, pair }: RulerSettings): Ruler {
  if (kind === 'coprime') return coprime(pair, elements);
  if (elements === undefined) throw badSetting(['elements'], 'is missing.', `A ${kind} ruler needs the array's size.`);
  if (kind === 'singer') return singer(prime, elements);
  return { elements, ...(kind === 'full' ? { marks: range(elements) } : wichmannRuler(elements)) };
}

function singer(prime: number, elements: number): Ruler {
  if (!isPrime(prime)) throw badSetting(['prime'], `is ${prime}, which is not a prime.`, 'Use 2, 3, 5, 7, 11, …');
  // The set's q (q + 1) / 2 differences are distinct, so it is at least that long: no need to search for one too large.
  const differenceSet = (prime * (prime + 1)) / 2 < elements ? singerSet(prime) : undefined;
  if (!differenceSet || differenceSet[prime] >= elements) {
    const problem = `is ${prime}, whose difference set does not fit in ${elements} elements.`;
    throw badSetting(['prime'], problem, 'Use a smaller prime, or kind=wichmann.');
  }
  return { elements, marks: leechRuler(differenceSet, elements), differenceSet };
}

function coprime(pair: RulerSettings['pair'], elements: number | undefined): Ruler {
  if (!pair) throw badSetting(['pair'], 'is missing.', 'A coprime ruler needs two steps, such as [5, 7].');
  const [p, q] = pair;
  if (!areCoprime(p, q))
    throw badSetting(['pair'], `has a common factor: ${p} and ${q} are not coprime.`, 'Change one.');
  const span = p * q - Math.min(p, q) + 1;
  if (span < 2 || span > (elements ?? MAX_ELEMENTS)) {
    const cure = `It must span from 2 to ${elements ?? MAX_ELEMENTS} elements.`;
    throw badSetting(['pair'], `is [${p}, ${q}], whose ruler has a span of ${span}.`, cure);
  }
  return { elements: elements ?? span, marks: coprimeRuler(p, q) };
}
