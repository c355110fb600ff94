/**
 * An array's own frame: x runs along a row, y from row to row, z out of the face. Element 0 is the phase reference
 * of a line or planar array, and a wave from a positive angle reaches higher-numbered elements first.
 */
import { z } from 'zod';
import { complexArray, range, setValue, tabulate, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { cosTurns, phasor, sinTurns } from '../portable-math.js';

export const SPEED_OF_LIGHT_M_PER_S = 299_792_458;
export const MAX_ELEMENTS = 65_536;

/** In degrees from broadside. */
export const angleSetting = z.number().min(-90).max(90);
export const angleSpanSetting = z
  .tuple([angleSetting, angleSetting])
  .refine(([low, high]) => low < high, 'Give the lower angle first.');

/** All round, from z towards x. */
export const azimuthSetting = z.number().min(-360).max(360);
export const directionSchema = z.strictObject({ azimuthDeg: azimuthSetting, elevationDeg: angleSetting.default(0) });

export type Vector3 = readonly [number, number, number];

/** Degrees from broadside. */
export interface Direction {
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
}

/** Elements in metres, so that their spacing in wavelengths follows the carrier. */
export type Geometry =
  | { readonly kind: 'line'; readonly elements: number; readonly pitchM: number }
  | {
      readonly kind: 'planar';
      readonly rows: number;
      readonly columns: number;
      readonly pitchM: readonly [number, number];
    }
  | { readonly kind: 'circle'; readonly elements: number; readonly radiusM: number }
  | { readonly kind: 'free'; readonly positionsM: readonly Vector3[] };

const count = z.int().min(1).max(MAX_ELEMENTS);
const length = z.number().positive();
const lengths = z.union([length, z.tuple([length, length])]);
export const vector3Schema = z.tuple([z.number(), z.number(), z.number()]);

export const geometrySchema = z
  .discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('line'),
      elements: count,
      spacing: length.optional().describe("In wavelengths at the rig's carrier"),
      pitchM: length.optional(),
    }),
    z.strictObject({
      kind: z.literal('planar'),
      rows: count,
      columns: count,
      spacing: lengths
        .optional()
        .describe("In wavelengths at the rig's carrier: one value, or [along a row, between rows]"),
      pitchM: lengths.optional(),
    }),
    z.strictObject({
      kind: z.literal('circle'),
      elements: count,
      radius: length.optional().describe("In wavelengths at the rig's carrier"),
      radiusM: length.optional(),
    }),
    z.strictObject({ kind: z.literal('free'), positionsM: z.array(vector3Schema).min(1).max(MAX_ELEMENTS) }),
  ])
  .refine(
    (geometry) =>
      geometry.kind === 'free' ||
      geometry.kind === 'circle' ||
      (geometry.spacing === undefined) !== (geometry.pitchM === undefined),
    'Give either spacing, in wavelengths, or pitchM, in metres.',
  )
  .refine(
    (geometry) => geometry.kind !== 'circle' || (geometry.radius === undefined) !== (geometry.radiusM === undefined),
    'Give either radius, in wavelengths, or radiusM, in metres.',
  )
  .refine(
    (geometry) => geometry.kind !== 'planar' || geometry.rows * geometry.columns <= MAX_ELEMENTS,
    `An array has at most ${MAX_ELEMENTS} elements.`,
  );

export function wavelengthM(carrierHz: number): number {
  return SPEED_OF_LIGHT_M_PER_S / carrierHz;
}

/** Fixes a rig's geometry in metres, at the carrier for which the array was cut. */
export function resolveGeometry(written: z.output<typeof geometrySchema>, designHz: number): Geometry {
  if (written.kind === 'free') return written;
  if (written.kind === 'circle') {
    const { kind, elements, radius = 0, radiusM = radius * wavelengthM(designHz) } = written;
    return { kind, elements, radiusM };
  }
  const unitM = written.pitchM === undefined ? wavelengthM(designHz) : 1;
  const [along, between = along] = [written.pitchM ?? written.spacing ?? []].flat().map((value) => value * unitM);
  return written.kind === 'line'
    ? { kind: 'line', elements: written.elements, pitchM: along }
    : { kind: 'planar', rows: written.rows, columns: written.columns, pitchM: [along, between] };
}

export function elementCount(geometry: Geometry): number {
  if (geometry.kind === 'free') return geometry.positionsM.length;
  return geometry.kind === 'planar' ? geometry.rows * geometry.columns : geometry.elements;
}

/** In element order, which on a planar array is row by row. A circle lies level, and starts on z. */
export function elementPositionsM(geometry: Geometry): readonly Vector3[] {
  if (geometry.kind === 'free') return geometry.positionsM;
  if (geometry.kind === 'line') return range(geometry.elements).map((m) => [m * geometry.pitchM, 0, 0]);
  if (geometry.kind === 'circle') {
    const { elements, radiusM } = geometry;
    return range(elements).map((m) => [radiusM * sinTurns(m / elements), 0, radiusM * cosTurns(m / elements)]);
  }
  const { rows, columns, pitchM } = geometry;
  return range(rows * columns).map((m) => [(m % columns) * pitchM[0], Math.floor(m / columns) * pitchM[1], 0]);
}

export function unitVector({ azimuthDeg, elevationDeg }: Direction): Vector3 {
  const level = cosTurns(elevationDeg / 360);
  return [level * sinTurns(azimuthDeg / 360), sinTurns(elevationDeg / 360), level * cosTurns(azimuthDeg / 360)];
}

/** The direction in front whose unit vector has this x and y. Past the unit circle, it is the nearest on the edge. */
export function directionOfSines(x: number, y: number): Direction {
  const degreesOf = (sine: number): number => (Math.asin(Math.max(-1, Math.min(1, sine))) * 180) / Math.PI;
  const excess = Math.max(1, Math.hypot(x, y));
  const level = Math.sqrt(1 - (y / excess) ** 2);
  return { azimuthDeg: level > 0 ? degreesOf(x / excess / level) : 0, elevationDeg: degreesOf(y / excess) };
}

/** The same azimuth within (−180°, 180°]. */
export function wrapAzimuthDeg(azimuthDeg: number): number {
  return azimuthDeg - 360 * Math.ceil((azimuthDeg - 180) / 360);
}

/** From the chord, since the arc cosine of a dot product loses small angles. On the horizon it is exact. */
export function angleBetweenDeg(a: Direction, b: Direction): number {
  if (a.elevationDeg === 0 && b.elevationDeg === 0) return Math.abs(wrapAzimuthDeg(a.azimuthDeg - b.azimuthDeg));
  return (360 / Math.PI) * Math.asin(Math.min(1, distanceM(unitVector(a), unitVector(b)) / 2));
}

/** The angle from broadside that a line array sees. It cannot tell elevation from azimuth, only the cone about its axis. */
export function coneAngleDeg(direction: Direction): number {
  return (Math.asin(unitVector(direction)[0]) * 180) / Math.PI;
}

/** What each element hears of a unit plane wave from a direction: exp(+j 2π position · direction / λ). */
export function planeWaveResponse(
  positionsM: readonly Vector3[],
  direction: Direction,
  carrierHz: number,
): ComplexVector {
  const [u, v, w] = unitVector(direction).map((part) => part / wavelengthM(carrierHz));
  return tabulate([positionsM.length], (m) =>
    phasor(positionsM[m][0] * u + positionsM[m][1] * v + positionsM[m][2] * w),
  );
}

/**
 * The response of a line array, exp(+j 2π spacing m sin θ), with one column an angle.
 *
 * @param spacing in wavelengths
 */
export function steeringMatrix(elements: number, spacing: number, anglesDeg: readonly number[]): ComplexMatrix {
  const result = complexArray([elements, anglesDeg.length]);
  anglesDeg.forEach((angleDeg, k) => {
    const turns = spacing * sinTurns(angleDeg / 360);
    for (let m = 0; m < elements; m++) setValue(result, m * anglesDeg.length + k, phasor(m * turns));
  });
  return result;
}

export function distanceM(a: Vector3, b: Vector3): number {
  const [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
  return Math.sqrt(x * x + y * y + z * z);
}
