/** The coarse search for one path, eqs. (39) to (50), and for one direct path, eqs. (88) to (91). */
import { complexArray, copy, reshape, slice, slices, stack, tabulate } from '../../core/arrays.js';
import type { ComplexArray, ComplexVector, Shape } from '../../core/arrays.js';
import { addScaled, scale } from '../../core/elementwise.js';
import { subtractOuterProducts } from '../../core/linalg/outer-products.js';
import { phasor } from '../../core/portable-math.js';
import { rankDescending } from '../../core/sequences.js';
import { antennaTable, surfaceTable, type DirectionTable } from './direction-table.js';
import { lagRange } from './pilot.js';
import type { Recording } from './refine.js';
import { amplitudesOf, toneOf, type Component, type Point } from './signature.js';
import { dopplerGrid } from './symbol-times.js';
import { ToneBank } from './tone-bank.js';
import { timesOf, type Route, type Training } from './training.js';

const TONES_TRIED = 3;

export interface Candidate {
  readonly point: Point;
  /** The energy that the path would explain. */
  readonly score: number;
}

/** The best cell of the grid, in the samples less the given paths. */
export type Search = (others: readonly Component[]) => Candidate;

/** Searches in one recording, which share its tone bank. */
export class Searcher {
  private readonly training: Training;
  private readonly bank: ToneBank;
  private readonly leakages = new Map<Point, ComplexVector>();

  constructor({ training, samples }: Recording) {
    const { settings, windowSamples, maxDoppler } = training;
    const [least, greatest] = lagRange(settings, windowSamples);
    const dopplerLag = settings.zcLength * maxDoppler;
    this.training = training;
    this.bank = new ToneBank(samples, [least - dopplerLag, greatest + dopplerLag], settings.zcLength);
  }

  forDirectPaths(): Search {
    return this.over('direct', antennaTable(this.training), (bin) => bin);
  }

  /** @param ignoreMean match only what varies between symbols, since a direct path could explain the rest */
  withSurfacePaths<Result>(oversampling: number, ignoreMean: boolean, work: (search: Search) => Result): Result {
    const { training } = this;
    const prepare = <S extends Shape>(array: ComplexArray<S>): ComplexArray<S> =>
      ignoreMean ? lessMean(array, training.times.length) : array;
    const table = surfaceTable({ ...training, weights: prepare(training.weights) }, oversampling);
    return table.responses.keep(() => work(this.over('ris', table, prepare)));
  }

  private over(
    route: Route,
    { directions, responses }: DirectionTable,
    prepare: (bin: ComplexVector) => ComplexVector,
  ): Search {
    const { times, maxDoppler, windowSamples } = this.training;
    const dopplers = dopplerGrid(timesOf(this.training, route), maxDoppler);
    const rotations = tabulate([dopplers.length, times.length], (i) =>
      phasor(-dopplers[Math.floor(i / times.length)] * times[i % times.length]),
    );
    const bins = stack(slices(this.bank.correlations).map(prepare));
    const rest = complexArray(bins.shape);
    return (others) => {
      const leakages = others.map((path) => this.leakageOf(path));
      const energies = subtractOuterProducts(rest, bins, leakages, others.map(amplitudesOf).map(prepare));
      const tried = rankDescending(energies).slice(0, TONES_TRIED);
      const { candidate, rotation, direction, score } = responses.bestMatch(
        tried.map((bin) => slice(rest, bin)),
        rotations,
      );
      const point = {
        route,
        tone: this.bank.tones[tried[candidate]],
        doppler: dopplers[rotation],
        ...directions[direction],
      };
      return { point, score: score / windowSamples };
    };
  }

  /** The path's tone in the bank. It stays while only the gain changes, and many searches share it. */
  private leakageOf(path: Component): ComplexVector {
    const leakage = this.leakages.get(path.point) ?? this.bank.correlate(toneOf(path, this.training.windowSamples));
    this.leakages.set(path.point, leakage);
    return leakage;
  }
}

/** An array whose first axis runs over the symbols, or over their channels, less its mean over the symbols. */
function lessMean<S extends Shape>(array: ComplexArray<S>, symbols: number): ComplexArray<S> {
  const result = copy(array);
  const parts = slices(reshape(result, [symbols, array.data.length / 2 / symbols]));
  const mean = scale(parts[0], 0);
  for (const part of parts) addScaled(mean, part, 1 / symbols);
  for (const part of parts) addScaled(part, mean, -1);
  return result;
}
