import type { ComplexMatrix } from '../arrays.js';
import { withScratch } from '../scratch.js';
import { substitute } from './cholesky.js';
import { requireDepth } from './matrix.js';
import { PlacedMatrix } from './placed-matrix.js';

/**
 * The LMMSE estimate of g in y = Ψ g + white noise, for uncorrelated g of known powers D: D Ψᴴ (Ψ D Ψᴴ + σ² I)⁻¹ y.
 *
 * @param snapshots one y a row
 * @returns one g a row, or undefined where the noise is lost in rounding and leaves the system singular
 */
export function linearMmse(
  snapshots: ComplexMatrix,
  responses: ComplexMatrix,
  powers: Float64Array,
  noisePower: number,
): ComplexMatrix | undefined {
  const [heard, unknowns] = responses.shape;
  requireDepth(snapshots.shape[1], snapshots.shape, responses.shape);
  requireDepth(unknowns, responses.shape, [powers.length, powers.length]);
  return withScratch((scratch, kernels) => {
    const columns = PlacedMatrix.transposeOf(scratch, responses);
    const weigh = (): void =>
      powers.forEach((power, row) => kernels.rescale(columns.rowAddress(row), 16 * heard, Math.sqrt(power)));
    weigh();
    const b = new PlacedMatrix(scratch, heard, unknowns).setTranspose(columns); // Ψ √D
    // (B Bᴴ + σ² I)⁻¹ B = B (Bᴴ B + σ² I)⁻¹, and the smaller system is also the better conditioned.
    const [wide, tall] = heard <= unknowns ? [b, columns] : [columns, b];
    const system = new PlacedMatrix(scratch, wide.rows, wide.rows).setGram(wide).addToDiagonal(noisePower);
    if (!kernels.factorCholesky(system.address, system.rows)) return undefined;
    // This solves for each row. On B's own rows that is the transposed system, which is what Bᵀ's Gram matrix holds.
    substitute(scratch, tall.address, tall.rows, system.address, system.rows);
    if (tall === b) columns.setTranspose(b);
    weigh();
    const y = PlacedMatrix.of(scratch, snapshots);
    return new PlacedMatrix(scratch, y.rows, unknowns).setTimesAdjoint(y, columns).take();
  });
}
