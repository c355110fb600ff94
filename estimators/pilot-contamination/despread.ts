import { range, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { gram, multiplyByAdjoint } from '../../core/linalg/matrix.js';
import { badInput } from '../inputs.js';

/** Pilots that correlate by this much leak −40 dB of one user's power into another's estimate. */
const MAX_CORRELATION = 0.01;

export interface Despreader {
  /** q E for each user, by which despreading divides the noise power. */
  readonly pilotGains: readonly number[];
  /** z of eq 4, elements × users, with each user's column times an optional share. */
  readonly despread: (snapshots: ComplexMatrix, shares?: ArrayLike<number>) => ComplexMatrix;
}

/** z = Y conj(P[k]) / (√q Eₖ) for each user k, where Eₖ is the energy of the pilot P[k]. */
export function despreaderOf(pilots: ComplexMatrix, pilotPower: number): Despreader {
  const energies = orthogonalEnergies(pilots);
  return {
    pilotGains: energies.map((energy) => pilotPower * energy),
    despread(snapshots, shares) {
      const factors = energies.map((energy, k) => (shares?.[k] ?? 1) / (Math.sqrt(pilotPower) * energy));
      return multiplyByAdjoint(snapshots, pilots, factors);
    },
  };
}

function orthogonalEnergies(pilots: ComplexMatrix): number[] {
  const [users] = pilots.shape;
  const products = gram(pilots);
  const energies = range(users).map((k) => valueAt(products, k * (users + 1)).re);
  for (let k = 0; k < users; k++) {
    if (energies[k] === 0) throw badInput('pilots', `is all zero in row ${k}.`, 'Leave out users that send nothing.');
    for (let other = 0; other < k; other++) {
      const shared = powerOf(valueAt(products, k * users + other)) / energies[k] / energies[other];
      if (shared <= MAX_CORRELATION ** 2) continue;
      throw badInput(
        'pilots',
        `is not orthogonal: rows ${other} and ${k} correlate by ${Math.sqrt(shared).toFixed(3)}, above ${MAX_CORRELATION}.`,
        'Use no more users than symbols. For Zadoff-Chu pilots, mind that even and odd lengths differ in formula.',
      );
    }
  }
  return energies;
}
