/** Where sources are, and where they are looked for. */
import { unitVector, wrapAzimuthDeg, type Direction } from '../../../core/antennas/geometry.js';
import { directionOf, plus } from '../../../core/antennas/pose.js';

/** Seen from the array's centroid. */
export interface Place extends Direction {
  /** In 1/m, and 0 in the far field. A wavefront's curvature is linear in it. */
  readonly inverseRange: number;
}

export const COORDINATES = ['azimuthDeg', 'elevationDeg', 'inverseRange'] as const;

export type Coordinate = (typeof COORDINATES)[number];
export type Span = readonly [number, number];
/** Equal ends fix a coordinate. Azimuths may cross the seam at 180°. */
export type Region = Readonly<Record<Coordinate, Span>>;

export const EVERYWHERE: Region = { azimuthDeg: [-180, 180], elevationDeg: [-90, 90], inverseRange: [0, 0] };

export function isFixed([low, high]: Span): boolean {
  return low === high;
}

export function isFullTurn([low, high]: Span): boolean {
  return high - low >= 360;
}

export function freeCoordinates(region: Region): Coordinate[] {
  return COORDINATES.filter((coordinate) => !isFixed(region[coordinate]));
}

export function middleOf([low, high]: Span): number {
  return (low + high) / 2;
}

/** The same azimuth, counted in the turn that is centred on a span. */
export function azimuthNear(span: Span, azimuthDeg: number): number {
  return azimuthDeg - 360 * Math.round((azimuthDeg - middleOf(span)) / 360);
}

/** How far one coordinate lies outside a region; negative inside it. */
export function excess(region: Region, place: Place, coordinate: Coordinate): number {
  const span = region[coordinate];
  if (coordinate === 'azimuthDeg' && isFullTurn(span)) return -Infinity;
  const value = coordinate === 'azimuthDeg' ? azimuthNear(span, place.azimuthDeg) : place[coordinate];
  return Math.max(span[0] - value, value - span[1]);
}

export function contains(region: Region, place: Place, marginDeg: number): boolean {
  return excess(region, place, 'azimuthDeg') <= marginDeg && excess(region, place, 'elevationDeg') <= marginDeg;
}

export function clamp(region: Region, place: Place): Place {
  const within = ([low, high]: Span, value: number): number => Math.min(Math.max(value, low), high);
  return {
    azimuthDeg: wrapAzimuthDeg(within(region.azimuthDeg, azimuthNear(region.azimuthDeg, place.azimuthDeg))),
    elevationDeg: within(region.elevationDeg, place.elevationDeg),
    inverseRange: within(region.inverseRange, place.inverseRange),
  };
}

/** @param offsets one for each of `coordinates` */
export function shifted(place: Place, coordinates: readonly Coordinate[], offsets: readonly number[]): Place {
  const result = { ...place };
  coordinates.forEach((coordinate, index) => (result[coordinate] += offsets[index]));
  return result;
}

/** As `shifted`, but two angles move along great circles, so that the poles are points like any other. */
export function moved(place: Place, coordinates: readonly Coordinate[], offsets: readonly number[]): Place {
  const result = shifted(place, coordinates, offsets);
  if (coordinates[1] !== 'elevationDeg') return result;
  const { azimuthDeg, elevationDeg } = place;
  const across = unitVector({ azimuthDeg: azimuthDeg + 90, elevationDeg: 0 });
  const up = unitVector({ azimuthDeg, elevationDeg: elevationDeg + 90 });
  const vector = plus(plus(unitVector(place), across, (offsets[0] * Math.PI) / 180), up, (offsets[1] * Math.PI) / 180);
  return { ...directionOf(vector), inverseRange: result.inverseRange };
}
