/** The Jacobian of the samples by the paths' parameters, eqs. (72) to (76), through inner products alone. */
import { realArray, reshape, stack, tabulate, valueAt } from '../../core/arrays.js';
import type { ComplexMatrix, RealArray } from '../../core/arrays.js';
import { times, type Complex } from '../../core/complex.js';
import { gram } from '../../core/matrix.js';
import { FACTOR_ROWS, freeParameters, type Component, type Parameter, type Signature } from './signature.js';
import type { Training } from './training.js';

/** One path's signature, or one of its derivatives: the product of a row of all `space` and a row of all `time`. */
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
  readonly timeRows: ComplexMatrix;
  private readonly count: number;
  private readonly space: ComplexMatrix;
  private readonly time: ComplexMatrix;

  constructor(signatures: readonly Signature[]) {
    const count = (this.count = signatures.length);
    const [space, time] = [stack(signatures.map(({ space }) => space)), stack(signatures.map(({ time }) => time))];
    this.spaceRows = reshape(space, [4 * count, space.shape[2]]);
    this.timeRows = reshape(time, [2 * count, time.shape[2]]);
    this.space = gram(this.spaceRows);
    this.time = gram(this.timeRows);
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
 * The lower triangle of Re(JᴴJ) of eq. (71), with each column divided by its length. The unknowns' scales span many
 * orders of magnitude, and only the scaled matrix can be inverted.
 */
export function normalMatrix(
  overlaps: Overlaps,
  columns: readonly Column[],
): { matrix: RealArray<readonly [number, number]>; lengths: number[] } {
  const entry = (a: Column, b: Column): number => realProduct(a.factor, times(b.factor, overlaps.between(a, b)));
  const lengths = columns.map((column) => Math.sqrt(entry(column, column)) || 1);
  const size = columns.length;
  const matrix = realArray([size, size]);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) matrix.data[i * size + j] = entry(columns[i], columns[j]) / (lengths[i] * lengths[j]);
  }
  return { matrix, lengths };
}
