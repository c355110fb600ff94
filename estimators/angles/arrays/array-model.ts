/** All that the estimators know of an array: how it answers a source at any place. */
import { complexArray, slices, type ComplexMatrix, type ComplexVector } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { innerProduct, scale } from '../../../core/elementwise.js';
import { elementPositionsM, unitVector, type Geometry, type Vector3 } from '../../../core/antennas/geometry.js';
import { dot, plus, scaled } from '../../../core/antennas/pose.js';
import type { Lattice } from '../../../core/antennas/smoothing.js';
import { RecentValues } from '../../../core/memo.js';
import { cosTurns, sinTurns } from '../../../core/portable-math.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { EVERYWHERE, type Coordinate, type Place, type Region } from './region.js';

export interface UniformArray extends Lattice {
  /** In wavelengths: along a row, and between rows. */
  readonly spacing: readonly [number, number];
}

export interface ArrayModel {
  readonly elements: number;
  /** places × elements. Each row has unit norm, and any common phase. */
  responses(places: readonly Place[]): ComplexMatrix;
  /** About how far a source must move to leave the narrowest beam. */
  readonly resolution: Readonly<Record<Coordinate, number>>;
  /** What is searched by default. */
  readonly view: Region;
  /** Where the response is known. */
  readonly limits: Region;
  /** Of a line or planar array. */
  readonly uniform?: UniformArray;
  /** Of a flat array, which cannot tell its two sides apart. */
  readonly normal?: Vector3;
  /** Its elements lie on one straight line, so it sees one angle only. */
  readonly collinear?: boolean;
}

/** In wavelengths. Elements nearer than this to a line or a plane count as on it. */
const FLATNESS = 1e-4;
const AXES: readonly Vector3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]; // prettier-ignore

const models = new RecentValues<string, ArrayModel>(4);

/** Identical elements that hear all directions alike. Equal arrays share one model, and so its tables. */
export function idealModel(geometry: Geometry, wavelengthM: number): ArrayModel {
  return models.get(JSON.stringify([geometry, wavelengthM]), () => {
    const positionsM = elementPositionsM(geometry);
    const sumM = positionsM.reduce((sum, position) => plus(sum, position));
    const positions = positionsM.map((own) => scaled(plus(own, sumM, -1 / positionsM.length), 1 / wavelengthM));
    const radius = Math.max(0.5, ...positions.map((position) => Math.sqrt(dot(position, position))));
    const beamwidthDeg = 90 / Math.PI / radius;
    return {
      elements: positions.length,
      responses: (places) => sphericalWaves(positions, wavelengthM, places),
      resolution: {
        azimuthDeg: beamwidthDeg,
        elevationDeg: beamwidthDeg,
        inverseRange: 1 / (radius ** 2 * wavelengthM),
      },
      view: defaultView(positions),
      limits: EVERYWHERE,
      uniform: uniformArrayOf(geometry, wavelengthM),
      ...flatnessOf(positions),
    };
  });
}

/** |aᴴ b|² of two responses: 1 where the array cannot tell the places apart. */
export function likeness(a: ComplexVector, b: ComplexVector): number {
  return powerOf(innerProduct(a, b));
}

/** The response, turned to the common phase at which it is nearest the reference. */
export function inPhaseWith(reference: ComplexVector, response: ComplexVector): ComplexVector {
  const { re, im } = innerProduct(response, reference);
  const size = Math.hypot(re, im);
  return size > 0 ? scale(response, { re: re / size, im: im / size }) : response;
}

export function responseAt(model: ArrayModel, place: Place): ComplexVector {
  return slices(model.responses([place]))[0];
}

/** exp(−j 2π (|s − p| − |s|)), with the difference in a form that becomes the plane wave's −p · u as |s| grows. */
function sphericalWaves(positions: readonly Vector3[], wavelengthM: number, places: readonly Place[]): ComplexMatrix {
  const waves = complexArray([places.length, positions.length]);
  const amplitude = 1 / Math.sqrt(positions.length);
  let at = 0;
  for (const place of places) {
    const [direction, curvature] = [unitVector(place), place.inverseRange * wavelengthM];
    for (const position of positions) {
      let turns = dot(position, direction);
      if (curvature !== 0) {
        const lead = 2 * turns - curvature * dot(position, position);
        turns = lead / (1 + Math.sqrt(Math.max(0, 1 - curvature * lead)));
      }
      waves.data[at++] = amplitude * cosTurns(turns);
      waves.data[at++] = amplitude * sinTurns(turns);
    }
  }
  return waves;
}

function uniformArrayOf(geometry: Geometry, wavelengthM: number): UniformArray | undefined {
  if (geometry.kind !== 'line' && geometry.kind !== 'planar') return undefined;
  const [alongM, betweenM = alongM] = [geometry.pitchM].flat();
  const [rows, columns] = geometry.kind === 'line' ? [1, geometry.elements] : [geometry.rows, geometry.columns];
  return { rows, columns, spacing: [alongM / wavelengthM, betweenM / wavelengthM] };
}

function isFlat(positions: readonly Vector3[], normal: Vector3): boolean {
  return positions.every((position) => Math.abs(dot(position, normal)) < FLATNESS);
}

function defaultView(positions: readonly Vector3[]): Region {
  const [, level, upright] = AXES.map((axis) => isFlat(positions, axis));
  if (upright) return { ...EVERYWHERE, azimuthDeg: [-90, 90], elevationDeg: level ? [0, 0] : [-90, 90] };
  return level ? { ...EVERYWHERE, elevationDeg: [0, 90] } : EVERYWHERE;
}

/** Gram-Schmidt on the positions, taking the longest remainder first. */
function flatnessOf(positions: readonly Vector3[]): Pick<ArrayModel, 'normal' | 'collinear'> {
  const spanned: Vector3[] = [];
  const longestRemainder = (vectors: readonly Vector3[]): Vector3 | undefined => {
    const remainders = vectors.map((vector) =>
      spanned.reduce((rest, axis) => plus(rest, axis, -dot(rest, axis)), vector),
    );
    const longest = remainders[indexOfLargest(remainders.map((rest) => dot(rest, rest)))];
    const length = Math.sqrt(dot(longest, longest));
    return length < FLATNESS ? undefined : scaled(longest, 1 / length);
  };
  for (let axis = longestRemainder(positions); axis; axis = longestRemainder(positions)) spanned.push(axis);
  return { normal: longestRemainder(AXES.toReversed()), collinear: spanned.length < 2 };
}
