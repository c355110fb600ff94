import { reshape, type ComplexVector } from '../../core/arrays.js';
import { coneAngleDeg, type Geometry } from '../../core/geometry.js';
import type { Bound } from '../../drivers/roles/roles.js';
import type { TruthSource } from '../../drivers/roles/scene.js';
import { carrierOf } from './captures.js';
import type { Capture } from './procedure.js';

export type NarrowbandTruth = {
  /** Ascending. */
  readonly anglesDeg: readonly number[];
  readonly channel: ComplexVector;
  readonly noisePower: number;
  /** Of a beacon. */
  readonly toneHz?: number;
};

/** The channel from one transmitting antenna to the elements behind a receiver, as a capture began. */
export async function narrowbandTruth(
  scene: TruthSource,
  source: string,
  receiver: Bound<'receiver'>,
  capture: Capture,
  geometry: Geometry,
): Promise<NarrowbandTruth> {
  const { paths, channel, noisePower, toneHz } = await scene.truth({
    from: source,
    to: receiver.spec.behind ?? receiver.device,
    carrierHz: carrierOf(capture),
    timesS: [capture.timeS],
    offsetsHz: [0],
  });
  const anglesDeg = paths
    .map(({ arrival }) => (geometry.kind === 'line' ? coneAngleDeg(arrival) : arrival.azimuthDeg))
    .sort((a, b) => a - b);
  return { anglesDeg, channel: reshape(channel, [channel.shape[2]]), noisePower, ...(toneHz && { toneHz }) };
}
