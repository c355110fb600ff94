/** The Jacobian of the samples by the paths' parameters, eqs. (72) to (76), through inner products alone. */
import { Matrix } from 'ml-matrix';
import { slices, stack, tabulate, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { times, type Complex } from '../../core/complex.js';
import { gram } from '../../core/matrix.js';
import { FACTOR_ROWS, freeParameters, type Component, type Parameter, type Signature } from './signature.js';
import type { Training } from './training.js';

/** One path's signature, or one of its derivatives. */
export interface Term {
  readonly path: number;
  readonly part: Parameter | 'value';
}

/** The derivative of the samples by one real unknown is `factor` times the term. */
export interface Column extends Term {
  readonly factor: Complex;
}

/** The inner products among the terms of one or more paths. */
export class Overlaps {
  private readonly space: ComplexMatrix;
  private readonly time: ComplexMatrix;

  constructor(private readonly signatures: readonly Signature[]) {
    this.space = gram(stack(signatures.flatMap(({ space }) => slices(space))));
    this.time = gram(stack(signatures.flatMap(({ time }) => slices(time))));
  }

  /** aᴴ b */
  between(a: Term, b: Term): Complex {
    const [ofA, ofB] = [FACTOR_ROWS[a.part], FACTOR_ROWS[b.part]];
    const inSpace = valueAt(this.space, (4 * b.path + ofB[0]) * this.space.shape[0] + 4 * a.path + ofA[0]);
    const inTime = valueAt(this.time, (2 * b.path + ofB[1]) * this.time.shape[0] + 2 * a.path + ofA[1]);
    return times(inSpace, inTime);
  }

  /** The Gram matrix of the paths themselves. */
  ofPaths(): ComplexMatrix {
    const count = this.signatures.length;
    return tabulate([count, count], (i) =>
      this.between({ path: Math.floor(i / count), part: 'value' }, { path: i % count, part: 'value' }),
    );
  }
}

/** For each path: the real and imaginary part of its gain, then its free parameters. */
export function columnsOf(training: Training, components: readonly Component[]): Column[] {
  return components.flatMap(({ point, gain }, path): Column[] => [
    { path, part: 'value', factor: { re: 1, im: 0 } },
    { path, part: 'value', factor: { re: 0, im: 1 } },
    ...freeParameters(training, point.route).map((part) => ({ path, part, factor: gain })),
  ]);
}

/** Re(a* b) */
export function realProduct(a: Complex, b: Complex): number {
  return a.re * b.re + a.im * b.im;
}

/**
 * Re(JᴴJ) of eq. (71), with each column divided by its length. The unknowns' scales span many orders of magnitude,
 * and only the scaled matrix can be inverted.
 */
export function normalMatrix(overlaps: Overlaps, columns: readonly Column[]): { matrix: Matrix; lengths: number[] } {
  const entry = (a: Column, b: Column): number => realProduct(a.factor, times(b.factor, overlaps.between(a, b)));
  const lengths = columns.map((column) => Math.sqrt(entry(column, column)) || 1);
  const matrix = new Matrix(columns.length, columns.length);
  for (let i = 0; i < columns.length; i++) {
    for (let j = 0; j <= i; j++) {
      const value = entry(columns[i], columns[j]) / (lengths[i] * lengths[j]);
      matrix.set(i, j, value).set(j, i, value);
    }
  }
  return { matrix, lengths };
}
