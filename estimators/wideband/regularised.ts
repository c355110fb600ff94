import type { ComplexMatrix } from '../../core/arrays.js';
import { cholesky, solveCholesky } from '../../core/linalg/cholesky.js';
import { addToDiagonal } from '../../core/linalg/matrix.js';
import { badSetting } from '../../core/validation.js';

/** (A + σ² I)⁻¹ B, for a positive semidefinite A, which is overwritten. */
export function solveWithNoise(a: ComplexMatrix, noisePower: number, b: ComplexMatrix): ComplexMatrix {
  addToDiagonal(a, noisePower);
  return solveCholesky(cholesky(a) ?? refuseNoisePower(noisePower), b);
}

export function refuseNoisePower(noisePower: number): never {
  const problem = `is ${noisePower}, which is lost in the rounding error of the signal's power.`;
  throw badSetting(['noisePower'], problem, 'Give it in the units of the samples, and at least 1e-12 of their power.');
}
