import { z } from 'zod';
import {
  formatShape,
  range,
  reshape,
  slice,
  slices,
  stack,
  toComplex,
  type ComplexMatrix,
  type NamedArrays,
} from '../../core/arrays.js';
import { dftBeamCount, dftBeams, dftDirections, steeredBeams } from '../../core/antennas/codebooks.js';
import { energy } from '../../core/elementwise.js';
import type { KeyPath } from '../../core/errors.js';
import {
  angleSetting,
  azimuthSetting,
  elementCount,
  type Direction,
  type Geometry,
} from '../../core/antennas/geometry.js';
import { transpose } from '../../core/linalg/matrix.js';
import { suggestName } from '../../core/names.js';
import { badSetting, namedBy } from '../../core/validation.js';
import { designSetting } from './design-frequency.js';
import type { Preparation } from './procedure.js';
import { anglesOver, azimuthSpanSetting, beamSpanSetting } from './settings.js';

const MAX_WEIGHTS = 1 << 24;

const fileCodebook = z.strictObject({
  kind: z.literal('file'),
  path: z.string().describe('A matrix of weights, relative to the experiment; beam w gives wᴴ y'),
  variable: z.string().optional().describe('Its name in the file; by default the only array, or codebook'),
  elementAxis: z.literal([0, 1]).default(0).describe('The axis along which the elements run'),
});

export const codebookSchema = namedBy(
  'kind',
  z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('dft') }),
    z.strictObject({
      kind: z.literal('oversampled'),
      factor: z.int().min(1).max(64).default(2).describe('Beams for each DFT beam, along each axis'),
    }),
    z.strictObject({
      kind: z.literal('steered'),
      anglesDeg: z.array(azimuthSetting).min(1).optional().describe('The azimuths; by default a grid over rangeDeg'),
      rangeDeg: azimuthSpanSetting.describe('The span of the grid'),
      stepDeg: z.number().min(0.01).default(2).describe('The step of the grid'),
      elevationDeg: angleSetting.default(0).describe('Of every beam, without elevationRangeDeg'),
      elevationRangeDeg: beamSpanSetting.unwrap().optional().describe('Repeats the azimuths at each step of this span'),
      designHz: designSetting,
    }),
    fileCodebook,
  ]),
)
  .prefault('dft')
  .describe('The beams: dft, oversampled, steered or file');

type Context = Pick<Preparation<unknown>, 'carrierHz' | 'readArrays'>;

/** A checked codebook as plain data, from which any of its beams can be made. */
export type CodebookPlan = { readonly count: number; readonly directions?: readonly Direction[] } & (
  | { readonly kind: 'file'; readonly beams: ComplexMatrix }
  | { readonly kind: 'dft'; readonly geometry: Geometry & { kind: 'line' | 'planar' }; readonly factor: number }
  | {
      readonly kind: 'steered';
      readonly geometry: Geometry;
      readonly designHz: number;
      readonly directions: readonly Direction[];
    }
);

/** @param factor beams for each element, along each axis */
export function planDft(geometry: Geometry & { kind: 'line' | 'planar' }, factor = 1): CodebookPlan {
  return { kind: 'dft', count: dftBeamCount(geometry, factor), geometry, factor };
}

/** chosen × elements */
export function beamsOf(plan: CodebookPlan, chosen: readonly number[]): ComplexMatrix {
  if (plan.kind === 'file') return stack(chosen.map((beam) => slice(plan.beams, beam)));
  if (plan.kind === 'dft') return dftBeams(plan.geometry, plan.factor, chosen);
  const directions = chosen.map((beam) => plan.directions[beam]);
  return steeredBeams(plan.geometry, plan.designHz, directions);
}

/** The beams that `settings.codebook` asks for, before any quantisation. */
export async function planCodebook(
  setting: z.output<typeof codebookSchema>,
  geometry: Geometry,
  { carrierHz, readArrays }: Context,
): Promise<CodebookPlan> {
  const path = ['settings', 'codebook'];
  const elements = elementCount(geometry);
  if (setting.kind === 'file') {
    const beams = fromFile(await readArrays(setting.path, [...path, 'path']), setting, elements, path);
    return { kind: 'file', count: beams.shape[0], beams };
  }
  if (setting.kind === 'steered') {
    const directions = steeredDirections(setting, geometry, path);
    return { kind: 'steered', count: directions.length, directions, geometry, designHz: setting.designHz ?? carrierHz };
  }
  if (geometry.kind !== 'line' && geometry.kind !== 'planar')
    throw badSetting(path, `is ${setting.kind}, which needs a line or planar array.`, 'Use steered or file.');
  const factor = setting.kind === 'dft' ? 1 : setting.factor;
  const plan = planDft(geometry, factor);
  requireSize(plan.count, elements, path);
  return { ...plan, directions: dftDirections(geometry, carrierHz, factor) };
}

/** Row by row of elevation. */
function steeredDirections(
  {
    anglesDeg,
    rangeDeg,
    stepDeg,
    elevationDeg,
    elevationRangeDeg,
  }: z.output<typeof codebookSchema> & { kind: 'steered' },
  geometry: Geometry,
  path: KeyPath,
): Direction[] {
  const azimuthsDeg = anglesDeg ?? anglesOver(rangeDeg, stepDeg);
  const elevationsDeg = anglesOver(elevationRangeDeg ?? [elevationDeg, elevationDeg], stepDeg);
  if (elevationRangeDeg && elevationDeg !== 0) {
    throw badSetting([...path, 'elevationDeg'], 'is given together with elevationRangeDeg.', 'Leave one out.');
  }
  if (geometry.kind === 'line' && elevationsDeg.some(Boolean)) {
    const key = elevationRangeDeg ? 'elevationRangeDeg' : 'elevationDeg';
    throw badSetting([...path, key], 'is set, but a line array cannot steer in elevation.', 'Leave it out.');
  }
  if (
    (geometry.kind === 'line' || geometry.kind === 'planar') &&
    azimuthsDeg.some((angleDeg) => Math.abs(angleDeg) > 90)
  ) {
    const problem = `goes behind a ${geometry.kind} array, where each beam is that of its mirror image in front.`;
    throw badSetting([...path, anglesDeg ? 'anglesDeg' : 'rangeDeg'], problem, 'Keep it from -90 to 90.');
  }
  requireSize(azimuthsDeg.length * elevationsDeg.length, elementCount(geometry), path);
  return elevationsDeg.flatMap((elevationDeg) => azimuthsDeg.map((azimuthDeg) => ({ azimuthDeg, elevationDeg })));
}

function requireSize(beams: number, elements: number, path: KeyPath): void {
  if (beams * elements <= MAX_WEIGHTS) return;
  throw badSetting(
    path,
    `has ${beams} beams of ${elements} weights.`,
    `The limit is ${MAX_WEIGHTS} weights: use fewer beams.`,
  );
}

function fromFile(
  arrays: NamedArrays,
  { path: file, variable, elementAxis }: z.output<typeof fileCodebook>,
  elements: number,
  path: KeyPath,
): ComplexMatrix {
  const names = Object.keys(arrays);
  const name = variable ?? (names.length === 1 ? names[0] : 'codebook');
  const array = Object.hasOwn(arrays, name) ? arrays[name] : undefined;
  if (!array) throw badSetting([...path, 'variable'], `must name an array of ${file}.`, suggestName(name, names));
  const shape =
    array.shape.length === 1 ? range(2).map((axis) => (axis === elementAxis ? array.shape[0] : 1)) : array.shape;
  if (shape.length !== 2 || shape[elementAxis] !== elements || shape.includes(0)) {
    const cure = `It must be a matrix with the array's ${elements} elements along elementAxis, which is ${elementAxis}.`;
    throw badSetting([...path, 'path'], `names "${name}" in ${file}, which is ${formatShape(array.shape)}.`, cure);
  }
  if (!array.data.every(Number.isFinite))
    throw badSetting([...path, 'path'], `names ${file}, which has weights that are not finite.`, 'Repair them.');
  const matrix = reshape(toComplex(array), [shape[0], shape[1]]);
  const beams = elementAxis === 0 ? transpose(matrix) : matrix;
  const empty = slices(beams).findIndex((beam) => energy(beam) === 0);
  if (empty >= 0) throw badSetting([...path, 'path'], `names ${file}, whose beam ${empty} is all zero.`, 'Remove it.');
  return beams;
}
