/** What a configuration loses against the one that the true channel gives, by the twin's own channel and elements. */
import {
  range,
  reshape,
  slices,
  tabulate,
  valueAt,
  type ComplexMatrix,
  type ComplexVector,
} from '../../../core/arrays.js';
import { addScaled, scale } from '../../../core/elementwise.js';
import { powerToDb } from '../../../core/portable-math.js';
import type { TruthSource } from '../../../drivers/roles/scene.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import { predictedPower, type Cascade } from '../../../estimators/ris/cascade.js';
import { bestConfiguration } from '../../../estimators/ris/configuration.js';
import { tagged } from '../captures.js';
import type { Capture } from '../procedure.js';
import { patternOf, windowTimeS } from './reading.js';
import type { RisSetup } from './setup.js';
import { TAGS } from './sounding.js';

/** Across the flat band. They average the power truly for delays that spread over up to 20 samples. */
const FREQUENCIES = 16;

/** By the label of each `steerBy`, at the moment at which its configuration was measured. */
export async function lossesDb(
  scene: TruthSource,
  captures: readonly Capture[],
  setup: RisSetup,
): Promise<Record<string, number>> {
  const { transmitters, user, receiver, surface, carrierHz, model } = setup;
  const link = { from: transmitters[user].device, to: receiver.device, via: surface.device };
  const bandHz = (1 - model.rollOff) * model.sampleRateHz;
  const offsetsHz = range(FREQUENCIES).map((i) => ((i + 0.5) / FREQUENCIES - 0.5) * bandHz);
  const outputs = FREQUENCIES * receiver.spec.channels;
  const { rows, columns } = surface.spec.geometry;

  const losses: Record<string, number> = {};
  for (const { label } of setup.steerBy) {
    const [capture] = tagged(captures, TAGS.steered(label));
    const timesS = [windowTimeS(capture, setup)];
    const { channel, via } = await scene.truth({ ...link, carrierHz, timesS, offsetsHz, withoutPaths: true });
    if (!via) continue;
    const cascade: Cascade = {
      shape: [rows, columns],
      reflected: reshape(via.cascade, [outputs, rows * columns]),
      direct: reshape(channel, [outputs]),
    };
    const best = bestConfiguration(cascade, meanStates(via.reflections, setup.stateTable.shape[0]));
    const powerUnder = (codes: Pattern): number => predictedPower(cascade, reflectionsOf(codes, via.reflections));
    losses[label] = powerToDb(powerUnder(best.risPhaseIndices.flat()) / powerUnder(patternOf(capture, setup)));
  }
  return losses;
}

/** What each of the first codes really reflects, averaged over the elements. */
function meanStates(reflections: ComplexMatrix, codes: number): ComplexVector {
  const [first, ...others] = slices(reflections);
  const mean = scale(first, 1 / reflections.shape[0]);
  for (const element of others) addScaled(mean, element, 1 / reflections.shape[0]);
  return tabulate([codes], (code) => valueAt(mean, code));
}

function reflectionsOf(codes: Pattern, reflections: ComplexMatrix): ComplexVector {
  return tabulate([codes.length], (element) => valueAt(reflections, element * reflections.shape[1] + codes[element]));
}
