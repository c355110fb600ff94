import { BeamrigError } from './errors.js';

const MOST_SWEEPS = 60;

export function noConvergence(): BeamrigError {
  return new BeamrigError({
    code: 'NO_CONVERGENCE',
    problem: 'An eigenvalue iteration did not converge.',
    cure: 'Check the data for values that are not finite or are near the limits of double precision.',
  });
}

/**
 * Diagonalises a real symmetric tridiagonal matrix in place, by QR steps with Wilkinson's shift
 * (Golub and Van Loan, "Matrix Computations", section 8.3).
 *
 * @param diagonal becomes the eigenvalues, in no order
 * @param off `off[k]` joins rows k and k + 1; it is destroyed
 * @param vectors size × size; if given as the identity, its rows become the eigenvectors
 */
export function diagonalizeTridiagonal(diagonal: Float64Array, off: Float64Array, vectors?: Float64Array): void {
  const size = diagonal.length;
  let norm = 0;
  for (let k = 0; k < size; k++) norm = Math.max(norm, Math.abs(diagonal[k]), k > 0 ? Math.abs(off[k - 1]) : 0);
  const negligible = Number.EPSILON * norm;

  for (let last = size - 1, sweeps = 0; last > 0;) {
    let first = last;
    while (first > 0 && !(Math.abs(off[first - 1]) <= negligible)) first--;
    if (first === last) {
      last--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MOST_SWEEPS) throw noConvergence();

    const half = (diagonal[last - 1] - diagonal[last]) / 2;
    const corner = off[last - 1];
    const shift = diagonal[last] - (corner * corner) / (half + (half < 0 ? -1 : 1) * Math.hypot(half, corner));
    let x = diagonal[first] - shift;
    let bulge = off[first];
    for (let k = first; k < last; k++) {
      const length = Math.sqrt(x * x + bulge * bulge);
      const c = length === 0 ? 1 : x / length;
      const s = length === 0 ? 0 : bulge / length;
      if (k > first) off[k - 1] = length;
      const gap = diagonal[k + 1] - diagonal[k];
      const moved = s * (s * gap + 2 * c * off[k]);
      diagonal[k] += moved;
      diagonal[k + 1] -= moved;
      x = off[k] = c * s * gap + (c * c - s * s) * off[k];
      if (k + 1 < last) {
        bulge = s * off[k + 1];
        off[k + 1] *= c;
      }
      if (vectors) rotateRows(vectors, k * size, size, c, s);
    }
  }
}

function rotateRows(rows: Float64Array, start: number, size: number, c: number, s: number): void {
  for (let at = start; at < start + size; at++) {
    const upper = rows[at];
    const lower = rows[at + size];
    rows[at] = c * upper + s * lower;
    rows[at + size] = c * lower - s * upper;
  }
}
