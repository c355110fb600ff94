import type { ComplexMatrix } from '../../../core/arrays.js';
import { wavelengthM, type Geometry } from '../../../core/antennas/geometry.js';
import { gram, multiply } from '../../../core/linalg/matrix.js';
import { cosTurns } from '../../../core/portable-math.js';
import { mean } from '../../../core/statistics.js';
import { idealModel } from '../../../estimators/angles/arrays/array-model.js';
import { freeCoordinates } from '../../../estimators/angles/arrays/region.js';
import { directionBound } from '../../../estimators/angles/bound.js';
import type { Angles } from '../../metrics/directions.js';
import type { Theory } from '../procedure.js';

export type Illumination = Required<Angles> & {
  readonly carrierHz: number;
  /** elements × transmitters: what each delivers, over the root of the noise power. One transmitter's paths are coherent. */
  readonly amplitudes: ComplexMatrix;
};

/** The Cramér-Rao bound of an ideal digital array. It is worked out only if the experiment scores `directionErrorDeg`. */
export function boundScores(geometry: Geometry, snapshots: number, illumination: () => Illumination): Theory[string] {
  return {
    get directionErrorDeg() {
      const { anglesDeg, directions, carrierHz, amplitudes } = illumination();
      const model = idealModel(geometry, wavelengthM(carrierHz));
      if (directions.length === 0 || directions.length >= model.elements) return undefined;
      const seen =
        geometry.kind === 'line' ? anglesDeg.map((azimuthDeg) => ({ azimuthDeg, elevationDeg: 0 })) : directions;
      const places = seen.map((direction) => ({ ...direction, inverseRange: 0 }));
      const bounds = directionBound(model, places, freeCoordinates(model.view), snapshots, ({ pseudoInverse }) =>
        gram(multiply(pseudoInverse, amplitudes)),
      );
      const variances = bounds?.map(
        ({ azimuthDeg = 0, elevationDeg = 0 }, path) =>
          (azimuthDeg * cosTurns(places[path].elevationDeg / 360)) ** 2 + elevationDeg ** 2,
      );
      return variances && { value: Math.sqrt(mean(variances)) };
    },
  };
}
