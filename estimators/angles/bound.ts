/**
 * The stochastic Cramér-Rao bound of directions: the inverse of 2N Re[(Dᴴ (I − A A⁺) D) ∘ (P Aᴴ R⁻¹ A P)ᵀ]. Stoica and
 * Nehorai, "Performance Study of Conditional and Unconditional Direction-of-Arrival Estimation" (1990). The sources'
 * covariance P and the noise power count as unknown.
 */
import { copy, range, slices, stack, tabulate, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { energy, scale, subtract } from '../../core/elementwise.js';
import { invertPositive } from '../../core/linalg/cholesky.js';
import {
  addToDiagonal,
  adjoint,
  gram,
  multiply,
  multiplyByAdjoint,
  trace,
  transpose,
} from '../../core/linalg/matrix.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { inPhaseWith, type ArrayModel } from './arrays/array-model.js';
import { shifted, type Coordinate, type Place } from './arrays/region.js';
import { EIGENVALUE_FLOOR } from './mdl.js';
import type { Observation } from './observation.js';
import { DIFFERENCE_STEP } from './search/refine.js';

/** A source's standard deviations. A coordinate that the response does not change with has none. */
export type Deviations = Partial<Record<Coordinate, number>>;

export interface Waves {
  /** A: elements × sources */
  readonly steering: ComplexMatrix;
  /** A⁺ */
  readonly pseudoInverse: ComplexMatrix;
}

/** Beyond this trace of (Aᴴ A)⁻¹, two sources are one. */
const MAX_INVERSE_TRACE = 1e8;
/** A derivative of less energy, over one resolution, is rounding error. */
const MIN_DERIVATIVE_ENERGY = 1e-18;

/** Undefined where the array cannot tell the places apart. */
export function wavesAt(model: ArrayModel, places: readonly Place[]): Waves | undefined {
  const steering = transpose(model.responses(places));
  const inverse = invertPositive(gram(adjoint(steering)));
  if (!inverse || trace(inverse) > MAX_INVERSE_TRACE) return undefined;
  return { steering, pseudoInverse: multiplyByAdjoint(inverse, steering) };
}

/** (I − A A⁺) D, with a column for each way of moving and, within that, for each place. */
export function projectedDerivatives(
  model: ArrayModel,
  places: readonly Place[],
  { steering, pseudoInverse }: Waves,
  moves: readonly ((place: Place, offset: number) => Place)[],
): ComplexMatrix {
  const centres = slices(transpose(steering));
  const columns = moves.flatMap((move) =>
    places.map((place, index) => {
      const ends = model.responses([move(place, DIFFERENCE_STEP), move(place, -DIFFERENCE_STEP)]);
      const [after, before] = slices(ends).map((end) => inPhaseWith(centres[index], end));
      return scale(subtract(after, before), 1 / (2 * DIFFERENCE_STEP));
    }),
  );
  const derivatives = transpose(stack(columns));
  return subtract(derivatives, multiply(steering, multiply(pseudoInverse, derivatives)));
}

/** 2 Re[(Dᴴ D) ∘ Sᵀ], with S repeated for each coordinate. */
export function information(derivatives: ComplexMatrix, signal: ComplexMatrix): (i: number, j: number) => number {
  const [overlaps, [sources]] = [gram(adjoint(derivatives)), signal.shape];
  const [size] = overlaps.shape;
  return (i, j) =>
    2 * times(valueAt(overlaps, i * size + j), valueAt(signal, (j % sources) * sources + (i % sources))).re;
}

/** @param powerOf gives P, over the noise power and for responses of unit norm */
export function directionBound(
  model: ArrayModel,
  places: readonly Place[],
  unknown: readonly Coordinate[],
  snapshots: number,
  powerOf: (waves: Waves) => ComplexMatrix,
): Deviations[] | undefined {
  const waves = wavesAt(model, places);
  if (!waves) return undefined;
  const power = powerOf(waves);
  // Aᴴ R⁻¹ A = (I + G P)⁻¹ G for G = Aᴴ A, which spares the inverse of R.
  const heard = multiply(gram(adjoint(waves.steering)), power);
  const loaded = copy(heard);
  addToDiagonal(loaded, 1);
  const share = leastSquares(loaded, heard);
  if (!share) return undefined;

  const moves = unknown.map(
    (coordinate) => (place: Place, offset: number) =>
      shifted(place, [coordinate], [offset * model.resolution[coordinate]]),
  );
  const derivatives = projectedDerivatives(model, places, waves, moves);
  const fisher = information(derivatives, multiply(power, share));
  const seen = slices(transpose(derivatives)).flatMap((derivative, index) =>
    energy(derivative) > MIN_DERIVATIVE_ENERGY ? index : [],
  );
  const variances = inverseDiagonal(seen.length, (i, j) => snapshots * fisher(seen[i], seen[j]));
  if (!variances) return undefined;
  const bounds = places.map((): Deviations => ({}));
  seen.forEach((index, at) => {
    const coordinate = unknown[Math.floor(index / places.length)];
    bounds[index % places.length][coordinate] = Math.sqrt(variances[at]) * model.resolution[coordinate];
  });
  return bounds;
}

/** The bound at places that were estimated, with the powers of sources and noise fitted to the covariance. */
export function boundOfEstimate(
  model: ArrayModel,
  places: readonly Place[],
  unknown: readonly Coordinate[],
  { covariance, snapshots }: Observation,
): Deviations[] | undefined {
  return directionBound(model, places, unknown, snapshots, ({ steering, pseudoInverse }) => {
    const fitted = multiply(pseudoInverse, covariance);
    const rest = (trace(covariance) - trace(multiply(fitted, steering))) / (model.elements - places.length);
    return scale(multiplyByAdjoint(fitted, pseudoInverse), 1 / Math.max(rest, EIGENVALUE_FLOOR * trace(covariance)));
  });
}

/** Scaled to a unit diagonal first, since the information on two coordinates may differ by many decades. */
function inverseDiagonal(size: number, entry: (i: number, j: number) => number): number[] | undefined {
  if (size === 0) return [];
  const roots = range(size).map((i) => Math.sqrt(entry(i, i)));
  const inverse = invertPositive(
    tabulate([size, size], (at) => {
      const [i, j] = [Math.floor(at / size), at % size];
      return { re: entry(i, j) / (roots[i] * roots[j]), im: 0 };
    }),
  );
  if (!inverse || !(trace(inverse) < 1 / EIGENVALUE_FLOOR)) return undefined;
  return roots.map((root, i) => valueAt(inverse, i * (size + 1)).re / root ** 2);
}
