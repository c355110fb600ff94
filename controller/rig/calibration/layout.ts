import { elementCount } from '../../../core/antennas/geometry.js';
import { elementsByPort, type Antennas } from '../../../drivers/roles/antennas.js';
import { portsPerChain, type BeamformerSpec } from '../../../drivers/roles/beamformer.js';
import type { ReceiverSpec } from '../../../drivers/roles/receiver.js';

/** A beamformer, or a digital array. */
export type ArraySpec = BeamformerSpec | ReceiverSpec;

/** Chains, and ports on each. */
export function shapeOf(spec: ArraySpec): readonly [number, number] {
  return 'chains' in spec ? [spec.chains, portsPerChain(spec)] : [elementCount(spec.geometry), 1];
}

/** The element on each port if left and right were swapped. Elements in free positions have no such image. */
export function mirroredWiring(antennas: Antennas): number[] | undefined {
  const { geometry } = antennas;
  if (geometry.kind === 'free') return undefined;
  if (geometry.kind === 'circle') {
    return elementsByPort(antennas).map((element) => (geometry.elements - element) % geometry.elements);
  }
  const columns = geometry.kind === 'line' ? geometry.elements : geometry.columns;
  return elementsByPort(antennas).map((element) => element + columns - 1 - 2 * (element % columns));
}
