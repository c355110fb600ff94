/** What a pattern loses against the one that the true channel gives, by the twin's own channel and elements. */
import { complexArray, reshape, slices, tabulate, valueAt } from '../../../core/arrays.js';
import type { ComplexArray, ComplexMatrix, ComplexVector } from '../../../core/arrays.js';
import { addScaled } from '../../../core/elementwise.js';
import { powerToDb } from '../../../core/portable-math.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { TruthQuery, TruthSource } from '../../../drivers/roles/scene.js';
import { patternAt, type Pattern, type SurfaceSpec } from '../../../drivers/roles/surface.js';
import { predictedPower, type Cascade } from '../../../estimators/ris/cascade.js';
import { bestConfiguration } from '../../../estimators/ris/configuration.js';
import { stateAt } from '../captures.js';
import type { Capture } from '../procedure.js';

/** Of the pattern under which a capture was made. The power is summed over the link's antennas, times and offsets. */
export async function patternLossDb(
  scene: TruthSource,
  link: Omit<TruthQuery, 'to' | 'via'>,
  surface: Bound<'surface'>,
  capture: Capture,
): Promise<number> {
  const query = { ...link, to: capture.device, via: surface.device, withoutPaths: true };
  const { channel, via } = await scene.truth(query);
  if (!via) throw new RangeError(`the scene gave no truth by way of "${surface.device}"`);
  const truth = { direct: channel, cascade: via.cascade, reflections: via.reflections };
  const coupled = async (codes: Pattern): Promise<ComplexMatrix | undefined> =>
    (await scene.truth({ ...query, timesS: link.timesS.slice(0, 1), offsetsHz: [0], codes })).via?.reflections;
  const { best, applied } = await patternPowers(truth, surface.spec, patternAt(stateAt(capture, surface)), coupled);
  return powerToDb(best / applied);
}

/** Linear, under the true channel's pattern or beam, and under the one that was applied. */
export interface Powers {
  readonly best: number;
  readonly applied: number;
}

/**
 * The power is summed over all of the direct channel's axes. The cascade has the surface's elements after those.
 *
 * @param coupled gives the reflections under one pattern, where elements change their neighbours'
 */
export async function patternPowers(
  truth: { readonly direct: ComplexArray; readonly cascade: ComplexArray; readonly reflections: ComplexMatrix },
  { geometry: { rows, columns }, states }: SurfaceSpec,
  pattern: Pattern,
  coupled?: (codes: Pattern) => Promise<ComplexMatrix | undefined>,
): Promise<Powers> {
  const outputs = truth.direct.data.length / 2;
  const cascade: Cascade = {
    shape: [rows, columns],
    reflected: reshape(truth.cascade, [outputs, rows * columns]),
    direct: reshape(truth.direct, [outputs]),
  };
  const best = bestConfiguration(cascade, meanStates(truth.reflections, states.length)).risPhaseIndices;
  const powerUnder = async (codes: Pattern): Promise<number> =>
    predictedPower(cascade, reflectionsOf(codes, (await coupled?.(codes)) ?? truth.reflections));
  return { best: await powerUnder(best.flat()), applied: await powerUnder(pattern) };
}

/** What each of the first codes really reflects, averaged over the elements. */
function meanStates(reflections: ComplexMatrix, codes: number): ComplexVector {
  const sum = complexArray([reflections.shape[1]]);
  for (const element of slices(reflections)) addScaled(sum, element, 1 / reflections.shape[0]);
  return tabulate([codes], (code) => valueAt(sum, code));
}

export function reflectionsOf(codes: Pattern, reflections: ComplexMatrix): ComplexVector {
  return tabulate([codes.length], (element) => valueAt(reflections, element * reflections.shape[1] + codes[element]));
}
