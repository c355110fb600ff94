import { range, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { rescaleColumns } from '../../core/columns.js';
import { gram, multiplyByAdjoint } from '../../core/matrix.js';
import { badInput } from '../inputs.js';

/** Pilots that correlate by this much leak −40 dB of one user's power into another's estimate. */
const MOST_CORRELATION = 0.01;

export interface Despread {
  /** z of eq 4, elements × users */
  readonly channels: ComplexMatrix;
  /** q E for each user, by which despreading divides the noise power. */
  readonly pilotGains: readonly number[];
}

/** z = Y conj(P[k]) / (√q Eₖ) for each user k, where Eₖ is the energy of the pilot P[k]. */
export function despread(snapshots: ComplexMatrix, pilots: ComplexMatrix, pilotPower: number): Despread {
  const energies = orthogonalEnergies(pilots);
  const factors = energies.map((energy) => 1 / (Math.sqrt(pilotPower) * energy));
  return {
    channels: rescaleColumns(multiplyByAdjoint(snapshots, pilots), factors),
    pilotGains: energies.map((energy) => pilotPower * energy),
  };
}

function orthogonalEnergies(pilots: ComplexMatrix): number[] {
  const [users] = pilots.shape;
  const products = gram(pilots);
  const energies = range(users).map((k) => valueAt(products, k * (users + 1)).re);
  for (let k = 0; k < users; k++) {
    if (energies[k] === 0) throw badInput('pilots', `is all zero in row ${k}.`, 'Leave out users that send nothing.');
    for (let other = 0; other < k; other++) {
      const correlation = Math.sqrt(powerOf(valueAt(products, k * users + other)) / energies[k] / energies[other]);
      if (correlation <= MOST_CORRELATION) continue;
      throw badInput(
        'pilots',
        `is not orthogonal: rows ${other} and ${k} correlate by ${correlation.toFixed(3)}, above ${MOST_CORRELATION}.`,
        'Use no more users than symbols. For Zadoff-Chu pilots, mind that even and odd lengths differ in formula.',
      );
    }
  }
  return energies;
}
