/** What a pattern loses against the one that the true channel gives, by the twin's own channel and elements. */
import { complexArray, reshape, slices, tabulate, valueAt } from '../../../core/arrays.js';
import type { ComplexMatrix, ComplexVector } from '../../../core/arrays.js';
import { addScaled } from '../../../core/elementwise.js';
import { powerToDb } from '../../../core/portable-math.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { TruthQuery, TruthSource } from '../../../drivers/roles/scene.js';
import { patternAt, type Pattern } from '../../../drivers/roles/surface.js';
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
  const { rows, columns } = surface.spec.geometry;
  const outputs = channel.data.length / 2;
  const cascade: Cascade = {
    shape: [rows, columns],
    reflected: reshape(via.cascade, [outputs, rows * columns]),
    direct: reshape(channel, [outputs]),
  };
  const best = bestConfiguration(cascade, meanStates(via.reflections, surface.spec.states.length)).risPhaseIndices;
  const powerUnder = async (codes: Pattern): Promise<number> => {
    const coupled = await scene.truth({ ...query, timesS: link.timesS.slice(0, 1), offsetsHz: [0], codes });
    return predictedPower(cascade, reflectionsOf(codes, (coupled.via ?? via).reflections));
  };
  return powerToDb((await powerUnder(best.flat())) / (await powerUnder(patternAt(stateAt(capture, surface)))));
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
