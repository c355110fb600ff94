import { reshape, type ComplexVector } from '../../core/arrays.js';
import type { Geometry } from '../../core/antennas/geometry.js';
import type { Bound } from '../../drivers/roles/roles.js';
import type { TruthSource } from '../../drivers/roles/scene.js';
import { trueAngles, type Angles } from '../metrics/directions.js';
import { carrierOf, stateAt } from './captures.js';
import type { Capture } from './procedure.js';

export type NarrowbandTruth = Required<Angles> & {
  readonly channel: ComplexVector;
  readonly noisePower: number;
  /** Of a beacon. */
  readonly toneHz?: number;
};

/** The channel from one transmitting antenna to the elements behind a receiver or meter, as a capture began. */
export async function narrowbandTruth(
  scene: TruthSource,
  source: string,
  listener: Bound<'receiver'> | Bound<'meter'>,
  capture: Capture,
  geometry: Geometry,
  offsetHz = 0,
): Promise<NarrowbandTruth> {
  const { paths, channel, noisePower, toneHz } = await scene.truth({
    from: source,
    to: listener.spec.behind ?? listener.device,
    carrierHz: listener.role === 'meter' ? stateAt(capture, listener).centerHz : carrierOf(capture),
    timesS: [capture.timeS],
    offsetsHz: [offsetHz],
  });
  const angles = trueAngles(
    paths.map(({ arrival }) => arrival),
    geometry,
  );
  return { ...angles, channel: reshape(channel, [channel.shape[2]]), noisePower, ...(toneHz && { toneHz }) };
}
