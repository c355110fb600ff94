import { reshape, stack, type ComplexMatrix } from '../../core/arrays.js';
import { linearMmse } from '../../core/linalg/lmmse.js';
import { refuseNoisePower } from './settings.js';

/** Eq 39. Each row of `snapshots` gives a row of the paths' gains. */
export function lmmseGains(
  snapshots: ComplexMatrix,
  responses: ComplexMatrix,
  powers: Float64Array,
  noisePower: number,
): ComplexMatrix {
  return linearMmse(snapshots, responses, powers, noisePower) ?? refuseNoisePower(noisePower);
}

/** Matrices of one shape, each below the last. */
export function joinRows(parts: readonly ComplexMatrix[]): ComplexMatrix {
  if (parts.length === 1) return parts[0];
  const [rows, columns] = parts[0].shape;
  return reshape(stack(parts), [parts.length * rows, columns]);
}
