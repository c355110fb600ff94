/** How far estimated directions lie from the true ones, in azimuth and elevation together. */
import {
  angleBetweenDeg,
  coneAngleDeg,
  wrapAzimuthDeg,
  type Direction,
  type Geometry,
} from '../../core/antennas/geometry.js';

/** In an estimate, and in the truth. */
export type Angles = {
  /** Ascending. Azimuths, or on a line array the angles of the cones, which are all that a line can tell. */
  readonly anglesDeg: readonly number[];
  /** In the same order, where the elevations are known too. */
  readonly directions?: readonly Direction[];
};

export function trueAngles(arrivals: readonly Direction[], { kind }: Geometry): Required<Angles> {
  const angleOf = (direction: Direction): number => (kind === 'line' ? coneAngleDeg(direction) : direction.azimuthDeg);
  const directions = arrivals
    .map(({ azimuthDeg, elevationDeg }) => ({ azimuthDeg: wrapAzimuthDeg(azimuthDeg), elevationDeg }))
    .sort((a, b) => angleOf(a) - angleOf(b));
  return { anglesDeg: directions.map(angleOf), directions };
}

/** For each estimate, its angle from each true path. An estimate of one angle is compared in that angle alone. */
export function separationsDeg(found: Angles, truth: Angles): number[][] {
  if (!truth.directions && found.directions?.some(({ elevationDeg }) => elevationDeg !== 0)) {
    throw new RangeError(
      "The estimate is off the horizon, and the source's elevation is unknown. Set survey.directions.",
    );
  }
  const paths = (found.directions && truth.directions) ?? onHorizon(truth);
  return directionsOf(found).map((estimate) => paths.map((path) => angleBetweenDeg(estimate, path)));
}

export function directionsOf(angles: Angles): readonly Direction[] {
  return angles.directions ?? onHorizon(angles);
}

function onHorizon({ anglesDeg }: Angles): Direction[] {
  return anglesDeg.map((azimuthDeg) => ({ azimuthDeg, elevationDeg: 0 }));
}
