import { reshape, stack, type ComplexMatrix } from '../../core/arrays.js';
import { scaleColumns } from '../../core/linalg/columns.js';
import { adjoint, gram, multiplyByAdjoint, transpose } from '../../core/linalg/matrix.js';
import { solveWithNoise } from './regularised.js';

/**
 * The LMMSE estimate of g in y = Ψ g + noise, for uncorrelated gains of known powers D:
 * D Ψᴴ (Ψ D Ψᴴ + σ² I)⁻¹ y (eq 39).
 *
 * @param snapshots one y a row
 * @returns one g a row
 */
export function lmmseGains(
  snapshots: ComplexMatrix,
  responses: ComplexMatrix,
  powers: Float64Array,
  noisePower: number,
): ComplexMatrix {
  const amplitudes = powers.map(Math.sqrt);
  const b = scaleColumns(responses, amplitudes);
  const backward = adjoint(b);
  // (B Bᴴ + σ² I)⁻¹ B = B (Bᴴ B + σ² I)⁻¹, and the smaller system is also the better conditioned.
  const filter =
    b.shape[0] <= b.shape[1]
      ? solveWithNoise(gram(b), noisePower, b)
      : adjoint(solveWithNoise(gram(backward), noisePower, backward));
  return multiplyByAdjoint(snapshots, transpose(scaleColumns(filter, amplitudes)));
}

/** Matrices of one shape, each below the last. */
export function joinRows(parts: readonly ComplexMatrix[]): ComplexMatrix {
  if (parts.length === 1) return parts[0];
  const [rows, columns] = parts[0].shape;
  return reshape(stack(parts), [parts.length * rows, columns]);
}
