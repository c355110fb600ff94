/** Real least squares in normal form: the d that minimises dᵀ G d − 2 bᵀ d, for a positive definite G. */
import { range } from '../../core/arrays.js';
import { BeamrigError } from '../../core/errors.js';
import { solveRealPositive } from '../../core/linalg/cholesky.js';

export interface NormalEquations {
  /** G, row-major */
  readonly overlaps: Float64Array;
  /** b */
  readonly targets: Float64Array;
}

/** With only the values at `free` allowed to differ from 0. By default, all are. */
export function solveNormal(
  { overlaps, targets }: NormalEquations,
  free: readonly number[] = range(targets.length),
): Float64Array {
  const solution = new Float64Array(targets.length);
  const values = solveRealPositive(
    (row, column) => overlaps[free[row] * targets.length + free[column]],
    free.map((row) => targets[row]),
  );
  if (!values) {
    const cure = 'Use fewer paths, or more marks.';
    throw new BeamrigError({ code: 'FIT_FAILED', problem: "The paths' powers could not be solved.", cure });
  }
  free.forEach((row, i) => (solution[row] = values[i]));
  return solution;
}

/** Over d ≥ 0, by Lawson and Hanson's active-set method ("Solving Least Squares Problems", chapter 23). */
export function solveNonnegative(equations: NormalEquations): Float64Array {
  // Most values end up positive, so dropping the negative ones of the free solution starts close to the answer.
  let best = solveNormal(equations);
  while (best.some((value) => value < 0)) best = solveNormal(equations, positiveIndices(best));
  for (;;) {
    const pulls = pullsAtZeros(equations, best);
    const entering = pulls.indexOf(pulls.reduce((most, pull) => Math.max(most, pull)));
    if (!(pulls[entering] > 0)) return best;
    const next = admit(equations, best, entering);
    if (!(gain(equations, next) > gain(equations, best))) return best; // that pull was only rounding error
    best = next;
  }
}

/** Frees one more value and moves towards the free solution, fixing at 0 each value that gets there on the way. */
function admit(equations: NormalEquations, start: Float64Array, entering: number): Float64Array {
  let [point, free] = [start, [...positiveIndices(start), entering]];
  for (;;) {
    const goal = solveNormal(equations, free);
    const blocking = free.filter((i) => goal[i] < 0);
    if (blocking.length === 0) return goal;
    const shares = blocking.map((i) => point[i] / (point[i] - goal[i]));
    const share = Math.min(...shares);
    point = point.map((value, i) => value + share * (goal[i] - value));
    free = free.filter((i) => i !== blocking[shares.indexOf(share)]);
  }
}

function positiveIndices(values: Float64Array): number[] {
  return range(values.length).filter((i) => values[i] > 0);
}

/** b − G d where d is 0: positive where raising the value would improve the fit. */
function pullsAtZeros({ overlaps, targets }: NormalEquations, point: Float64Array): Float64Array {
  const pulls = new Float64Array(point.length);
  for (let i = 0; i < point.length; i++) {
    if (point[i] > 0) continue;
    let pull = targets[i];
    for (let j = 0; j < point.length; j++) pull -= overlaps[i * point.length + j] * point[j];
    pulls[i] = pull;
  }
  return pulls;
}

/** How far a free solution lowers the objective. */
function gain({ targets }: NormalEquations, solution: Float64Array): number {
  return solution.reduce((sum, value, i) => sum + value * targets[i], 0);
}
