/**
 * The eigenvalues of the Φ that best shifts the signal subspace by one element, in the least-squares sense. Roy and
 * Kailath, "ESPRIT: Estimation of Signal Parameters via Rotational Invariance Techniques" (1989).
 */
import {
  column,
  complexArray,
  range,
  stack,
  valueAt,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { addScaled, scale } from '../../core/elementwise.js';
import type { Lattice } from '../../core/antennas/smoothing.js';
import { eigenvalues } from '../../core/linalg/general-eigen.js';
import { hermitianEigen } from '../../core/linalg/hermitian-eigen.js';
import { adjoint, gram, identity, multiply, transpose } from '../../core/linalg/matrix.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { phaseTurns, phasor } from '../../core/portable-math.js';
import { indexOfLargest } from '../../core/sequences.js';

/** The c of Φx + c Φy. Two waves' eigenvalues meet at one value of c at most. */
const MIXTURES = range(7).map((index) => phasor((index + 0.3) / 7, 0.8));

/** Each wave's phase steps in turns: along a row, and on a planar array between rows. */
export function shiftPhases(basis: ComplexMatrix, { rows, columns }: Lattice): number[][] {
  const [elements, sources] = basis.shape;
  const alongRow = shiftOf(
    basis,
    range(elements).filter((m) => m % columns < columns - 1),
    1,
  );
  if (!alongRow) return [];
  if (rows === 1) return valuesOf(eigenvalues(alongRow)).map((step) => [phaseTurns(step)]);

  const betweenRows = shiftOf(basis, range(elements - columns), columns);
  if (!betweenRows || sources === 0) return [];
  // One set of vectors diagonalises both shifts, which pairs each wave's two steps.
  const vectors = commonEigenvectors(alongRow, betweenRows);
  const [x, y] = [alongRow, betweenRows].map((shift) => leastSquares(vectors, multiply(shift, vectors)));
  return x && y
    ? range(sources).map((k) => [x, y].map((diagonal) => phaseTurns(valueAt(diagonal, k * (sources + 1)))))
    : [];
}

function shiftOf(basis: ComplexMatrix, elements: readonly number[], offset: number): ComplexMatrix | undefined {
  const width = 2 * basis.shape[1];
  const [first, second] = [0, offset].map((shift) => {
    const part = complexArray([elements.length, basis.shape[1]]);
    for (let row = 0, at = 0; row < elements.length; row++) {
      for (let from = (elements[row] + shift) * width, end = from + width; from < end; from++)
        part.data[at++] = basis.data[from];
    }
    return part;
  });
  return elements.length < basis.shape[1] ? undefined : leastSquares(first, second);
}

/** Those of the mixture whose eigenvalues lie farthest apart, since either shift alone may have two that are equal. */
function commonEigenvectors(x: ComplexMatrix, y: ComplexMatrix): ComplexMatrix {
  const [size] = x.shape;
  const mixtures = MIXTURES.map((factor) => {
    const matrix = scale(y, factor);
    addScaled(matrix, x, 1);
    return { matrix, values: valuesOf(eigenvalues(matrix)) };
  });
  const { matrix, values } = mixtures[indexOfLargest(mixtures.map((mixture) => leastGap(mixture.values)))];
  const vectors = values.map((value) => {
    const singular = scale(matrix, -1);
    addScaled(singular, identity(size), value);
    return column(hermitianEigen(gram(adjoint(singular))).vectors, size - 1);
  });
  return transpose(stack(vectors));
}

function leastGap(values: readonly Complex[]): number {
  return Math.min(4, ...values.flatMap((a, i) => values.slice(0, i).map((b) => Math.hypot(a.re - b.re, a.im - b.im))));
}

export function valuesOf(vector: ComplexVector): Complex[] {
  return range(vector.shape[0]).map((index) => valueAt(vector, index));
}
