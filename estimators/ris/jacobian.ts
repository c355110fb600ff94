/** The Jacobian of the samples by the paths' parameters, eqs. (72) to (76), through inner products alone. */
import { range, reshape, stack, tabulate, valueAt } from '../../core/arrays.js';
import type { ComplexMatrix } from '../../core/arrays.js';
import { times, type Complex } from '../../core/complex.js';
import { BeamrigError } from '../../core/errors.js';
import { gram } from '../../core/linalg/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { toneSums } from '../../core/signal/tone-sums.js';
import { windowStart } from './pilot.js';
import { FACTOR_ROWS, freeParameters, type Component, type Parameter, type Signature } from './signature.js';
import type { Training } from './training.js';

/** One path's signature, or one of its derivatives: a row of all `space` times a tone or its derivative. */
export interface Term {
  readonly spaceRow: number;
  readonly timeRow: number;
}

/** The derivative of the samples by one real unknown is `factor` times the term. */
export interface Column extends Term {
  readonly path: number;
  readonly part: Parameter | 'value';
  readonly factor: Complex;
}

export function termOf(path: number, part: Column['part'] = 'value'): Term {
  return { spaceRow: 4 * path + FACTOR_ROWS[part][0], timeRow: 2 * path + FACTOR_ROWS[part][1] };
}

/** The inner products among the terms of one or more paths. */
export class Overlaps {
  readonly spaceRows: ComplexMatrix;
  private readonly count: number;
  private readonly space: ComplexMatrix;
  private readonly time: ComplexMatrix;

  constructor(signatures: readonly Signature[], windowSamples: number) {
    const count = (this.count = signatures.length);
    const space = stack(signatures.map(({ space }) => space));
    this.spaceRows = reshape(space, [4 * count, space.shape[2]]);
    this.space = gram(this.spaceRows);
    this.time = toneGram(
      signatures.map(({ point }) => point.tone),
      windowSamples,
    );
  }

  /** aᴴ b */
  between(a: Term, b: Term): Complex {
    const inSpace = valueAt(this.space, 4 * this.count * b.spaceRow + a.spaceRow);
    return times(inSpace, valueAt(this.time, 2 * this.count * b.timeRow + a.timeRow));
  }

  /** The Gram matrix of the paths themselves. */
  ofPaths(): ComplexMatrix {
    const { count } = this;
    return tabulate([count, count], (i) => this.between(termOf(Math.floor(i / count)), termOf(i % count)));
  }
}

const recentMoments = new RecentValues<number, ComplexMatrix>(4);

/** The Gram matrix of tones, each followed by its derivative. An entry is a moment of the tone at their difference. */
function toneGram(tones: readonly number[], length: number): ComplexMatrix {
  const [size, first] = [2 * tones.length, windowStart(length)];
  const weights = recentMoments.get(length, () =>
    tabulate([2, length], (i) => (i < length ? { re: 1, im: 0 } : { re: 0, im: -2 * Math.PI * (first + i - length) })),
  );
  const differences: number[] = [];
  tones.forEach((tone, a) => range(a + 1).forEach((b) => differences.push(tone - tones[b])));
  const moments = toneSums(weights, differences, first);
  const lower = (i: number, j: number): Complex => {
    const [a, b] = [i >> 1, j >> 1];
    return valueAt(moments, 4 * ((a * (a + 1)) / 2 + b) + 2 * (i & 1) + (j & 1));
  };
  return tabulate([size, size], (at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    const { re, im } = lower(Math.max(i, j), Math.min(i, j));
    return { re, im: Math.sign(i - j) * im };
  });
}

/** For each path: the real and imaginary part of its gain, then its free parameters. */
export function columnsOf(training: Training, components: readonly Component[]): Column[] {
  const columns: Column[] = [];
  components.forEach(({ point, gain }, path) => {
    const add = (part: Column['part'], factor: Complex): void => {
      const { spaceRow, timeRow } = termOf(path, part);
      columns.push({ spaceRow, timeRow, path, part, factor });
    };
    add('value', { re: 1, im: 0 });
    add('value', { re: 0, im: 1 });
    for (const part of freeParameters(training, point.route)) add(part, gain);
  });
  return columns;
}

/** Re(a* b) */
export function realProduct(a: Complex, b: Complex): number {
  return a.re * b.re + a.im * b.im;
}

/**
 * Re(JᴴJ) of eq. (71), with each column divided by its length. The unknowns' scales span many orders of magnitude, and
 * only the scaled matrix can be inverted.
 */
export function normalMatrix(
  overlaps: Overlaps,
  columns: readonly Column[],
): { entry: (row: number, column: number) => number; lengths: number[] } {
  const product = (a: Column, b: Column): number => realProduct(a.factor, times(b.factor, overlaps.between(a, b)));
  const lengths = columns.map((column) => Math.sqrt(product(column, column)) || 1);
  const entry = (i: number, j: number): number => {
    const value = product(columns[i], columns[j]) / (lengths[i] * lengths[j]);
    if (!Number.isFinite(value)) throw outOfRange();
    return value;
  };
  return { entry, lengths };
}

function outOfRange(): BeamrigError {
  return new BeamrigError({
    code: 'FIT_FAILED',
    problem: "The paths' derivatives are too large to compute with.",
    cure: 'Check that the samples, risStates and risToBs are not scaled near the limits of double precision.',
  });
}
