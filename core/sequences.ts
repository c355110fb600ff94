import { range } from './arrays.js';

/** `count` values from `first` to `last`, both included. A single value is `first`. */
export function evenlySpaced(first: number, last: number, count: number): number[] {
  return range(count).map((i) => (i === 0 ? first : first + ((last - first) * i) / (count - 1)));
}

/** The lowest such index on a tie. */
export function indexOfLargest(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** The indices of the values, highest first, and the lower index first on a tie. */
export function rankDescending(values: ArrayLike<number>): number[] {
  return range(values.length).sort((a, b) => values[b] - values[a]);
}

/** The mean of one or more equally long lists, value by value. */
export function meanOfLists(lists: readonly Float64Array[]): Float64Array {
  const mean = new Float64Array(lists[0].length);
  for (const list of lists) for (let i = 0; i < mean.length; i++) mean[i] += list[i];
  for (let i = 0; i < mean.length; i++) mean[i] /= lists.length;
  return mean;
}
