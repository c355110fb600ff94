/** From a point of the grid to the optimum near it, by Newton's method with Levenberg's damping. */
import { range, tabulate } from '../../../core/arrays.js';
import { cholesky, solveCholesky } from '../../../core/linalg/cholesky.js';
import type { ArrayModel } from '../arrays/array-model.js';
import { clamp, excess, freeCoordinates, moved, type Place, type Region } from '../arrays/region.js';

/** By coordinate and then by place, for offsets in units of the array's resolution. */
export interface Slope {
  readonly gradient: readonly number[];
  readonly hessian: (i: number, j: number) => number;
}

export interface Objective {
  cost(places: readonly Place[]): number;
  slope(places: readonly Place[]): Slope;
}

export interface Optimum {
  readonly places: readonly Place[];
  readonly cost: number;
}

/** These three are shares of the resolution. A longer step could leap to another lobe. */
const MAX_STEP = 0.25;
const MIN_STEP = 1e-6;
export const DIFFERENCE_STEP = 1e-4;
const MIN_DAMPING = 1e-9;
const MAX_DAMPING = 1e9;
const MAX_ITERATIONS = 100;

/** Moves a place along the free coordinates of a region, by offsets in units of the resolution. */
export function moverOf(
  { resolution }: ArrayModel,
  region: Region,
): (place: Place, offsets: readonly number[]) => Place {
  const free = freeCoordinates(region);
  return (place, offsets) =>
    moved(
      place,
      free,
      free.map((coordinate, index) => offsets[index] * resolution[coordinate]),
    );
}

/** Refines all the places together, within a region. */
export function minimise(objective: Objective, start: readonly Place[], model: ArrayModel, region: Region): Optimum {
  const [free, move] = [freeCoordinates(region), moverOf(model, region)];
  let best: Optimum = { places: start, cost: objective.cost(start) };
  for (
    let iteration = 0, damping = MIN_DAMPING;
    iteration < MAX_ITERATIONS && Number.isFinite(best.cost);
    iteration++
  ) {
    const { places } = best;
    const slope = objective.slope(places);
    // A coordinate that presses against a bound stays there, and the others move as if it were fixed.
    const held = free.flatMap((coordinate, axis) =>
      places.map((place, index) => {
        const downhill = -Math.sign(slope.gradient[axis * places.length + index]) * MIN_STEP;
        return (
          excess(
            region,
            move(
              place,
              free.map((_, other) => (other === axis ? downhill : 0)),
            ),
            coordinate,
          ) > 0
        );
      }),
    );
    for (; best.places === places; damping *= 10) {
      if (damping > MAX_DAMPING) return best;
      const step = newtonStep(slope, held, damping);
      if (!step) continue;
      const longest = Math.max(...step.map(Math.abs));
      if (!(longest > MIN_STEP)) return best;
      const share = Math.min(1, MAX_STEP / longest);
      const next = places.map((place, index) =>
        clamp(
          region,
          move(
            place,
            free.map((_, axis) => share * step[axis * places.length + index]),
          ),
        ),
      );
      const cost = objective.cost(next);
      if (cost < best.cost) best = { places: next, cost };
    }
    damping = Math.max(damping / 1000, MIN_DAMPING);
  }
  return best;
}

/** Undefined where the damped Hessian is not positive definite. */
function newtonStep({ gradient, hessian }: Slope, held: readonly boolean[], damping: number): number[] | undefined {
  const size = gradient.length;
  const unit = Math.max(...range(size).map((i) => Math.abs(hessian(i, i))));
  const factor = cholesky(
    tabulate([size, size], (at) => {
      const [i, j] = [Math.floor(at / size), at % size];
      if (held[i] || held[j]) return { re: Number(i === j), im: 0 };
      return { re: hessian(i, j) / unit + (i === j ? damping : 0), im: 0 };
    }),
  );
  const step =
    factor &&
    solveCholesky(
      factor,
      tabulate([size], (i) => ({ re: held[i] ? 0 : -gradient[i] / unit, im: 0 })),
    );
  return step && range(size).map((i) => step.data[2 * i]);
}

/** Refines one place, with the slope taken from differences of the cost. */
export function descend(
  costsAt: (places: readonly Place[]) => ArrayLike<number>,
  start: Place,
  model: ArrayModel,
  region: Region,
): { place: Place; cost: number } {
  const [axes, move] = [range(freeCoordinates(region).length), moverOf(model, region)];
  // A step each way along every axis, and along the diagonal of every pair of them.
  const pairs = axes.flatMap((i) => range(i + 1).map((j) => [i, j]));
  const stencil = pairs.flatMap((pair) =>
    [1, -1].map((sign) => axes.map((axis) => (pair.includes(axis) ? sign * DIFFERENCE_STEP : 0))),
  );
  const slope = ([place]: readonly Place[]): Slope => {
    const costs = costsAt([place, ...stencil.map((offsets) => move(place, offsets))]);
    const at = (i: number, j: number): number => 1 + i * (i + 1) + 2 * j;
    const curvature = (i: number, j: number): number =>
      (costs[at(i, j)] + costs[at(i, j) + 1] - 2 * costs[0]) / DIFFERENCE_STEP ** 2;
    return {
      gradient: axes.map((i) => (costs[at(i, i)] - costs[at(i, i) + 1]) / (2 * DIFFERENCE_STEP)),
      hessian: (i, j) =>
        i === j ? curvature(i, i) : (curvature(Math.max(i, j), Math.min(i, j)) - curvature(i, i) - curvature(j, j)) / 2,
    };
  };
  const { places, cost } = minimise({ cost: (trial) => costsAt(trial)[0], slope }, [start], model, region);
  return { place: places[0], cost };
}
