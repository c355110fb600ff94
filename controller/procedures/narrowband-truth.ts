import { reshape, type ComplexVector } from '../../core/arrays.js';
import { coneAngleDeg, type Geometry } from '../../core/antennas/geometry.js';
import type { Bound } from '../../drivers/roles/roles.js';
import type { Path, TruthSource } from '../../drivers/roles/scene.js';
import { carrierOf, stateAt } from './captures.js';
import type { Capture } from './procedure.js';

export type NarrowbandTruth = {
  /** Ascending. Each path's azimuth, or for a line array the angle of its cone, which is all that a line can tell. */
  readonly anglesDeg: readonly number[];
  /** In the same order. A line array has none. */
  readonly elevationsDeg?: readonly number[];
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
  const angles = anglesOf(paths, geometry);
  return { ...angles, channel: reshape(channel, [channel.shape[2]]), noisePower, ...(toneHz && { toneHz }) };
}

function anglesOf(paths: readonly Path[], { kind }: Geometry): Pick<NarrowbandTruth, 'anglesDeg' | 'elevationsDeg'> {
  const arrivals = paths.map(({ arrival }) => arrival).sort((a, b) => a.azimuthDeg - b.azimuthDeg);
  if (kind === 'line') return { anglesDeg: arrivals.map(coneAngleDeg).sort((a, b) => a - b) };
  return {
    anglesDeg: arrivals.map(({ azimuthDeg }) => azimuthDeg),
    elevationsDeg: arrivals.map(({ elevationDeg }) => elevationDeg),
  };
}
