/** The coarse search for one path, eqs. (39) to (50), and for one direct path, eqs. (88) to (91). */
import { copy, range, reshape, slice, slices, tabulate } from '../../core/arrays.js';
import type { ComplexArray, ComplexMatrix, ComplexVector, Shape } from '../../core/arrays.js';
import { addScaled, energy, scale } from '../../core/elementwise.js';
import { phasor } from '../../core/portable-math.js';
import { antennaTable, surfaceTable, type DirectionTable } from './direction-table.js';
import { lagRange } from './pilot.js';
import type { Recording } from './refine.js';
import type { Component, Point } from './signature.js';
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

interface Grid extends DirectionTable {
  readonly route: Route;
  readonly dopplers: readonly number[];
  /** dopplers × symbols */
  readonly rotations: ComplexMatrix;
}

/** Searches in one recording, which share its tone bank. */
export class Searcher {
  private readonly training: Training;
  private readonly bank: ToneBank;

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
  forSurfacePaths(oversampling: number, ignoreMean: boolean): Search {
    const { training } = this;
    const prepare = <S extends Shape>(array: ComplexArray<S>): ComplexArray<S> =>
      ignoreMean ? lessMean(array, training.times.length) : array;
    return this.over('ris', surfaceTable({ ...training, weights: prepare(training.weights) }, oversampling), prepare);
  }

  private over(route: Route, table: DirectionTable, prepare: (bin: ComplexVector) => ComplexVector): Search {
    const { times, maxDoppler, windowSamples } = this.training;
    const dopplers = dopplerGrid(timesOf(this.training, route), maxDoppler);
    const rotations = tabulate([dopplers.length, times.length], (i) =>
      phasor(-dopplers[Math.floor(i / times.length)] * times[i % times.length]),
    );
    const grid = { ...table, route, dopplers, rotations };
    return (others) => {
      const known = others.map(({ point, gain, space }) => ({ tone: point.tone, gain, amplitudes: slice(space, 0) }));
      const { point, score } = searchTones(grid, this.bank.tones, this.bank.without(known).map(prepare));
      return { point, score: score / windowSamples };
    };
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

function searchTones(grid: Grid, tones: readonly number[], bins: readonly ComplexVector[]): Candidate {
  const energies = bins.map(energy);
  const strongest = range(bins.length).sort((a, b) => energies[b] - energies[a]);
  let best: Candidate = { point: { route: grid.route, tone: 0, doppler: 0, u: 0, v: 0 }, score: -1 };
  for (const bin of strongest.slice(0, TONES_TRIED)) {
    if (energies[bin] > best.score) best = searchDirections(grid, tones[bin], bins[bin].data, best);
  }
  return best;
}

/** No Doppler shift does better than to bring all symbols into phase, which rules out most directions early. */
function searchDirections(grid: Grid, tone: number, heard: Float64Array, best: Candidate): Candidate {
  const { route, directions, responses, energies, dopplers, rotations } = grid;
  const matched = new Float64Array(2 * rotations.shape[1]);
  for (let direction = 0; direction < directions.length; direction++) {
    if (energies[direction] === 0) continue;
    const ceiling = matchSymbols(matched, responses.data, direction * heard.length, heard);
    if (ceiling * ceiling <= best.score * energies[direction]) continue;
    for (let i = 0; i < dopplers.length; i++) {
      const score = powerOfSum(matched, rotations.data, i * matched.length) / energies[direction];
      if (score > best.score) best = { point: { route, tone, doppler: dopplers[i], ...directions[direction] }, score };
    }
  }
  return best;
}

/** Fills `matched` with each symbol's responseᴴ · heard, Q of eq. (45), and returns the sum of their magnitudes. */
function matchSymbols(matched: Float64Array, responses: Float64Array, start: number, heard: Float64Array): number {
  const width = ((2 * heard.length) / matched.length) | 0;
  let magnitudes = 0;
  for (let k = 0, i = 0; k < matched.length; k += 2) {
    let re = 0;
    let im = 0;
    for (const end = i + width; i < end; i += 2) {
      const ar = responses[start + i], ai = responses[start + i + 1], br = heard[i], bi = heard[i + 1]; // prettier-ignore
      re += ar * br + ai * bi;
      im += ar * bi - ai * br;
    }
    matched[k] = re;
    matched[k + 1] = im;
    magnitudes += Math.sqrt(re * re + im * im);
  }
  return magnitudes;
}

/** |Σₖ matched[k] · rotation[k]|², eq. (46) at the symbols' real times. */
function powerOfSum(matched: Float64Array, rotations: Float64Array, start: number): number {
  let re = 0;
  let im = 0;
  for (let k = 0; k < matched.length; k += 2) {
    re += matched[k] * rotations[start + k] - matched[k + 1] * rotations[start + k + 1];
    im += matched[k] * rotations[start + k + 1] + matched[k + 1] * rotations[start + k];
  }
  return re * re + im * im;
}
