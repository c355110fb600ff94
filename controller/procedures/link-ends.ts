/** The two ends of a link, each of which may steer one beam. */
import {
  complexArray,
  range,
  slice,
  slices,
  stack,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import { addScaled } from '../../core/elementwise.js';
import { appliedWeights, type BeamformerState } from '../../drivers/roles/beamformer.js';
import type { Bound } from '../../drivers/roles/roles.js';
import type { RoleFinder } from './procedure.js';

/** A transmitter sends through the beamformer of its own device. */
export function beamformerOf(roles: RoleFinder, { device }: Bound<'transmitter'>): Bound<'beamformer'> | undefined {
  return roles.all('beamformer').find((beamformer) => beamformer.device === device);
}

/** How many chains one beam takes: all where each has only a subarray, and else the first. */
export function chainsOfBeam(beamformer: Bound<'beamformer'> | undefined): number {
  return beamformer?.spec.architecture === 'subarrays' ? beamformer.spec.chains : 1;
}

/** A signal on a transmitter's first chains, and nothing on the rest. */
export function onChains(signal: ComplexVector, { spec }: Bound<'transmitter'>, chains: number): ComplexMatrix {
  return stack(range(spec.channels).map((channel) => (channel < chains ? signal : complexArray(signal.shape))));
}

/** Of the first rows. One alone is not copied. */
export function sumOfChains(rows: ComplexMatrix, chains: number): ComplexVector {
  if (chains === 1) return slice(rows, 0);
  const sum = complexArray([rows.shape[1]]);
  for (const row of slices(rows).slice(0, chains)) addScaled(sum, row, 1);
  return sum;
}

/** What each element's signal is multiplied by, on its way to or from the sum of the first chains. */
export function beamWeights({ spec }: Bound<'beamformer'>, state: BeamformerState, chains: number): ComplexVector {
  return sumOfChains(appliedWeights(spec, state), chains);
}
