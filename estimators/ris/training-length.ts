/**
 * How much training a rig needs. Each symbol shows the surface's field through as many independent measurements as the
 * channel to the antennas has effective rank. With too few, false directions fit as well as true ones.
 */
import { reshape, type ComplexCube } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { gram } from '../../core/linalg/matrix.js';

/** (Σσ²)² / Σσ⁴ over the singular values of antennas × elements. It is 1 for one antenna or in the far field. */
export function effectiveRank(risToBs: ComplexCube): number {
  const [antennas, rows, columns] = risToBs.shape;
  const power = energy(risToBs);
  return power === 0 ? 0 : power ** 2 / energy(gram(reshape(risToBs, [antennas, rows * columns])));
}

/** The line through two simulated points, at 0 dB: 16 measurements find one path, and 24 find four. */
export function measurementsNeeded(paths: number): number {
  return 16 + (8 * (paths - 1)) / 3;
}

/** Symbols with the surface on, each in a state independent of the others. A complementary pair counts as one. */
export function symbolsNeeded(risToBs: ComplexCube, paths = 1): number {
  return Math.max(2, Math.ceil(measurementsNeeded(paths) / Math.max(effectiveRank(risToBs), 1) - 1e-9));
}
