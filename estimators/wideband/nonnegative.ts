/** Real least squares in normal form: the d that minimises dᵀ G d − 2 bᵀ d, for a positive definite G. */
import { range } from '../../core/arrays.js';
import { rankDescending } from '../../core/sequences.js';

export interface NormalEquations {
  /** G, row-major */
  readonly overlaps: Float64Array;
  /** b */
  readonly targets: Float64Array;
}

/** Solves with only some of the values free. The Cholesky factor's rows stand as far as that list is unchanged. */
class SubsetSolver {
  private readonly factor: Float64Array;
  /** The values that were last free, in the order of the factor's rows. */
  free: readonly number[] = [];

  constructor(private readonly equations: NormalEquations) {
    this.factor = new Float64Array(equations.overlaps.length);
  }

  solve(free: readonly number[]): Float64Array {
    const { factor, equations } = this;
    const size = equations.targets.length;
    let kept = 0;
    while (kept < free.length && free[kept] === this.free[kept]) kept++;
    this.free = free;
    for (let row = kept; row < free.length; row++) this.factorRow(row);

    const values = new Float64Array(free.length);
    for (let i = 0; i < free.length; i++) {
      let sum = equations.targets[free[i]];
      for (let k = 0; k < i; k++) sum -= factor[i * size + k] * values[k];
      values[i] = sum / factor[i * size + i];
    }
    const solution = new Float64Array(size);
    for (let i = free.length - 1; i >= 0; i--) {
      const value = (solution[free[i]] = values[i] / factor[i * size + i]);
      for (let k = 0; k < i; k++) values[k] -= factor[i * size + k] * value;
    }
    return solution;
  }

  private factorRow(i: number): void {
    const { factor, free, equations } = this;
    const size = equations.targets.length;
    for (let j = 0; j <= i; j++) {
      let sum = equations.overlaps[free[i] * size + free[j]];
      for (let a = i * size, b = j * size, end = a + j; a < end; a++, b++) sum -= factor[a] * factor[b];
      factor[i * size + j] = j < i ? sum / factor[j * size + j] : Math.sqrt(sum);
    }
  }
}

export function solveNormal(equations: NormalEquations): Float64Array {
  return new SubsetSolver(equations).solve(range(equations.targets.length));
}

/** Over d ≥ 0, by Lawson and Hanson's active-set method ("Solving Least Squares Problems", chapter 23). */
export function solveNonnegative(equations: NormalEquations): Float64Array {
  const solver = new SubsetSolver(equations);
  // Most values end up positive, so dropping the negative ones of the free solution starts close to the answer.
  // The largest come first, since they are the least likely to leave.
  let best = solver.solve(range(equations.targets.length));
  while (best.some((value) => value < 0)) best = solver.solve(rankDescending(best).filter((i) => best[i] > 0));
  for (;;) {
    const pulls = pullsAtZeros(equations, best);
    const entering = pulls.indexOf(pulls.reduce((most, pull) => Math.max(most, pull)));
    if (!(pulls[entering] > 0)) return best;
    const next = admit(solver, best, entering);
    if (!(gain(equations, next) > gain(equations, best))) return best; // that pull was only rounding error
    best = next;
  }
}

/** Frees one more value and moves towards the free solution, fixing at 0 each value that gets there on the way. */
function admit(solver: SubsetSolver, start: Float64Array, entering: number): Float64Array {
  let [point, free] = [start, [...solver.free.filter((i) => start[i] > 0), entering]];
  for (;;) {
    const goal = solver.solve(free);
    const blocking = free.filter((i) => goal[i] < 0);
    if (blocking.length === 0) return goal;
    const shares = blocking.map((i) => point[i] / (point[i] - goal[i]));
    const share = Math.min(...shares);
    point = point.map((value, i) => value + share * (goal[i] - value));
    free = free.filter((i) => i !== blocking[shares.indexOf(share)]);
  }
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
