/** What the readings leave open, from the covariance of the fitted values. */
import { range } from '../../../core/arrays.js';
import { Linearised, varianceOf } from './least-squares.js';
import { shownName } from './model.js';
import type { Evaluation, Problem } from './problem.js';

const MIN_CORRELATION = 0.9;
/** Of the variance that a value has without any reading. */
const MAX_VARIANCE_LEFT = 0.7;

export interface Ambiguities {
  /** Groups of values that the readings cannot tell apart: a change of one is made up for by the others. */
  readonly ambiguous: string[][];
  /** Values about which the readings say next to nothing. */
  readonly undetermined: string[];
}

export function ambiguitiesOf(problem: Problem, at: Evaluation): Ambiguities {
  const { free } = problem.space;
  if (free.length === 0) return { ambiguous: [], undetermined: [] };
  const covariance = new Linearised(problem, at, free, false).covariance({ variance: varianceOf(problem, at) });
  const names = free.map(shownName);
  let groups = [...new Set(names)].map((name) => [name]);
  for (const a of range(free.length)) {
    for (const b of range(a)) {
      if (covariance.get(a, b) ** 2 <= MIN_CORRELATION ** 2 * covariance.get(a, a) * covariance.get(b, b)) continue;
      const joined = groups.filter((group) => group.includes(names[a]) || group.includes(names[b]));
      groups = [...groups.filter((group) => !joined.includes(group)), joined.flat()];
    }
  }
  return {
    ambiguous: groups.filter(({ length }) => length > 1),
    undetermined: [...new Set(names.filter((_, k) => covariance.get(k, k) > MAX_VARIANCE_LEFT))],
  };
}
