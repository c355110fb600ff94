/**
 * Deterministic maximum likelihood: the places that maximise tr(A A⁺ R). It needs no rank of R, so it works with
 * coherent sources and from one snapshot. The search is that of Ziskind and Wax, "Maximum Likelihood Localization of
 * Multiple Sources by Alternating Projection" (1988), with Gauss-Newton steps on all sources at once.
 */
import { range, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { scale, subtract } from '../../core/elementwise.js';
import { adjointMultiply, multiply, multiplyByAdjoint, trace, transpose } from '../../core/linalg/matrix.js';
import { qr } from '../../core/linalg/qr.js';
import { indexOfLargest } from '../../core/sequences.js';
import { freeCoordinates, type Place } from './arrays/region.js';
import { information, projectedDerivatives, wavesAt } from './bound.js';
import type { Grid } from './search/grid.js';
import { imagesOf } from './search/images.js';
import { localMinima } from './search/peaks.js';
import { minimise, moverOf, type Objective, type Optimum } from './search/refine.js';

/** Where side lobes are high, the best place for one source alone need not be the best once all have moved. */
const STARTS = 3;
const MIN_START_SHARE = 0.5;
const MAX_ROUNDS = 10;
/** A round that explains less than this share more of the power is the last. */
const MIN_GAIN = 1e-9;
/** A response with less than this share outside the other sources' is one of those. */
const MIN_REMAINDER = 1e-6;

export function mostLikelyPlaces(covariance: ComplexMatrix, sources: number, grid: Grid): Place[] {
  const { model, region } = grid;
  const normalised = scale(covariance, 1 / trace(covariance));
  const objective = likelihoodOf(normalised, grid);
  const withOneMore = (others: readonly Place[]): Optimum =>
    bestAdditions(normalised, others, grid)
      .map((place) => minimise(objective, [...others, place], model, region))
      .reduce((best, next) => (next.cost < best.cost ? next : best), { places: others, cost: Infinity });

  let best = range(sources).reduce<Optimum>(({ places }) => withOneMore(places), { places: [], cost: 0 });
  for (let round = 0; round < MAX_ROUNDS && sources > 1; round++) {
    const before = best;
    // A source that is searched afresh goes to the end, so this takes each in turn.
    for (let index = 0, first = 0; index < before.places.length; index++) {
      const next = withOneMore(best.places.toSpliced(first, 1));
      if (next.cost < best.cost - MIN_GAIN) best = next;
      else first++;
    }
    if (best === before) break;
  }
  return best.places.map((place) => imagesOf(model, region, place)[0]);
}

/** The peaks of aᴴ Π R Π a / aᴴ Π a, which is what a further source explains once Π projects the others out. */
function bestAdditions(covariance: ComplexMatrix, others: readonly Place[], grid: Grid): Place[] {
  if (others.length === 0) return bestPeaks(grid, grid.valuesOf({ matrix: covariance }).scan());
  const basis = qr(transpose(grid.model.responses(others))).q;
  const half = subtract(covariance, multiply(basis, adjointMultiply(basis, covariance)));
  const matrix = subtract(half, multiplyByAdjoint(multiply(half, basis), basis));
  const remainders = grid.valuesOf({ complementOf: basis }).scan();
  const gains = grid
    .valuesOf({ matrix })
    .scan()
    .map((power, index) => (remainders[index] > MIN_REMAINDER ? power / remainders[index] : -1));
  return bestPeaks(grid, gains);
}

function bestPeaks(grid: Grid, gains: Float64Array): Place[] {
  const highest = gains[indexOfLargest(gains)];
  return localMinima(grid, gains, -1, -Math.min(highest, MIN_START_SHARE * highest)).slice(0, STARTS);
}

function likelihoodOf(covariance: ComplexMatrix, { model, region }: Grid): Objective {
  const [axes, move] = [range(freeCoordinates(region).length), moverOf(model, region)];
  const moves = axes.map(
    (axis) => (place: Place, offset: number) =>
      move(
        place,
        axes.map((other) => (other === axis ? offset : 0)),
      ),
  );
  return {
    cost(places) {
      const waves = wavesAt(model, places);
      return waves ? -trace(multiply(multiply(waves.pseudoInverse, covariance), waves.steering)) : Infinity;
    },
    slope(places) {
      const waves = wavesAt(model, places);
      if (!waves) throw new RangeError('there is no slope where the cost is infinite');
      const fitted = multiply(waves.pseudoInverse, covariance);
      const derivatives = projectedDerivatives(model, places, waves, moves);
      const [pulls, size] = [multiply(fitted, derivatives), derivatives.shape[1]];
      return {
        gradient: range(size).map((i) => -2 * valueAt(pulls, (i % places.length) * size + i).re),
        hessian: information(derivatives, multiplyByAdjoint(fitted, waves.pseudoInverse)),
      };
    },
  };
}
