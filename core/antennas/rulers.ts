/** Sparse rulers: a few ascending positions, the marks, whose differences cover many lags. */
import { range } from '../arrays.js';

export type Marks = readonly number[];

export interface WichmannRuler {
  readonly marks: Marks;
  /** Absent below four elements, where every element is a mark. */
  readonly wichmann?: { readonly r: number; readonly s: number };
}

export function ascendingSet(values: Iterable<number>): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** How many pairs of marks lie each lag apart. Lag 0 counts the marks. */
export function lagCounts(marks: Marks, elements: number): Int32Array {
  const counts = new Int32Array(elements);
  for (let i = 0; i < marks.length; i++) for (let j = 0; j <= i; j++) counts[marks[i] - marks[j]]++;
  return counts;
}

export function missingLags(marks: Marks, elements: number): number[] {
  const counts = lagCounts(marks, elements);
  return range(elements).filter((lag) => counts[lag] === 0);
}

/**
 * The complete ruler with the fewest marks among Wichmann's W(r, s) ("A note on restricted difference bases", 1963),
 * each extended to the last element in steps of r + 1. A tie goes to the longest W, then to the smallest r.
 */
export function wichmannRuler(elements: number): WichmannRuler {
  const last = elements - 1;
  const lengthOf = (r: number, s: number): number => 4 * r * (r + s + 2) + 3 * (s + 1);
  const fitting = [];
  for (let r = 0; lengthOf(r, 0) <= last; r++) {
    for (let s = 0; lengthOf(r, s) <= last; s++) {
      const rest = last - lengthOf(r, s);
      fitting.push({ r, s, rest, count: 4 * r + s + 3 + Math.ceil(rest / (r + 1)) });
    }
  }
  if (fitting.length === 0) return { marks: range(elements) };
  const [{ r, s, rest }] = fitting.sort((a, b) => a.count - b.count || a.rest - b.rest || a.r - b.r);
  const runs = [
    { gap: 1, times: r },
    { gap: r + 1, times: 1 },
    { gap: 2 * r + 1, times: r },
    { gap: 4 * r + 3, times: s },
    { gap: 2 * r + 2, times: r + 1 },
    { gap: 1, times: r },
    { gap: r + 1, times: Math.ceil(rest / (r + 1)) },
  ];
  const marks = [0];
  for (const { gap, times } of runs) {
    for (let i = 0; i < times; i++) marks.push(Math.min(marks[marks.length - 1] + gap, last));
  }
  return { marks, wichmann: { r, s } };
}

/** The first q multiples of p and the first p multiples of q. It misses lags. */
export function coprimeRuler(p: number, q: number): Marks {
  return ascendingSet([...range(q).map((i) => i * p), ...range(p).map((i) => i * q)]);
}

/**
 * Leech's construction ("On the representation of 1, 2, … n by differences", 1956): a copy of a perfect difference set
 * at each mark of a coarse Wichmann ruler. Marks are then added, the most useful first, until no lag is missing.
 */
export function leechRuler(differenceSet: Marks, elements: number): Marks {
  const period = differenceSet.length * (differenceSet.length - 1) + 1;
  const coarse = wichmannRuler(Math.floor((elements - 1 - Math.max(...differenceSet)) / period) + 1).marks;
  let marks = ascendingSet(coarse.flatMap((mark) => differenceSet.map((member) => mark * period + member)));
  for (let missing = missingLags(marks, elements); missing.length > 0; missing = missingLags(marks, elements)) {
    marks = ascendingSet([...marks, mostUsefulPosition(marks, missing, elements)]);
  }
  return marks;
}

/** The lowest of the positions that supply the most of the missing lags. */
function mostUsefulPosition(marks: Marks, missing: readonly number[], elements: number): number {
  const supplied = new Int32Array(elements);
  for (const lag of missing) {
    for (const position of new Set(marks.flatMap((mark) => [mark - lag, mark + lag]))) {
      if (position >= 0 && position < elements) supplied[position]++;
    }
  }
  return supplied.indexOf(supplied.reduce((most, count) => Math.max(most, count)));
}

/** Halves the first widest gap until there are `count` marks, or no gap is left. */
export function padRuler(ruler: Marks, count: number): Marks {
  const marks = [...ruler];
  while (marks.length < Math.min(count, ruler[ruler.length - 1] - ruler[0] + 1)) {
    let widest = 1;
    for (let i = 2; i < marks.length; i++) if (marks[i] - marks[i - 1] > marks[widest] - marks[widest - 1]) widest = i;
    marks.splice(widest, 0, Math.floor((marks[widest - 1] + marks[widest]) / 2));
  }
  return marks;
}
