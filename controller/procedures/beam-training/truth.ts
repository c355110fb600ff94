import { range, reshape, stack, valueAt } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { conjugate, innerProduct } from '../../../core/elementwise.js';
import { multiply, transpose } from '../../../core/linalg/matrix.js';
import { byIdentity } from '../../../core/memo.js';
import { powerToDb } from '../../../core/portable-math.js';
import { sourceOf } from '../../../drivers/roles/meter.js';
import type { TruthSource } from '../../../drivers/roles/scene.js';
import type { Fields } from '../../metrics/metric.js';
import { carrierOf, stateAt, tagged } from '../captures.js';
import type { Capture } from '../procedure.js';
import { dftAims, weightsOf, type End } from './ends.js';
import { listenerOf, TAGS, type BeamTrainingSetup } from './setup.js';

/** beams × elements */
const dftWeights = byIdentity((end: End) => stack(dftAims(end).map((aim) => weightsOf(end, aim))));

/** The loss against the best pair of DFT beams. The scene's channel leaves out a surface, so a rig with one has none. */
export async function beamTrainingTruth(
  scene: TruthSource,
  captures: readonly Capture[],
  setup: BeamTrainingSetup,
): Promise<Fields> {
  const { recording, transmitter, beacon, sending, receiving, method, maxLossDb, hasSurface } = setup;
  const listener = listenerOf(recording);
  const isAnalyser = listener.role === 'meter' && listener.spec.quantity === 's21';
  const from = isAnalyser ? sourceOf(listener.device) : (transmitter?.device ?? beacon);
  if (from === undefined || hasSurface) return {};
  const [final] = tagged(captures, TAGS.final);
  const { channel } = await scene.truth({
    from,
    to: listener.spec.behind ?? listener.device,
    carrierHz: listener.role === 'meter' ? stateAt(final, listener).centerHz : carrierOf(final),
    timesS: [final.timeS],
    offsetsHz: [0],
    withoutPaths: true,
  });
  const matrix = reshape(channel, [channel.shape[2], channel.shape[3]]);
  const pairs = multiply(multiply(dftWeights(receiving), matrix), transpose(dftWeights(sending)));
  const best = range(pairs.data.length / 2).reduce((most, at) => Math.max(most, powerOf(valueAt(pairs, at))), 0);
  const [sent, heard] = [sending, receiving].map((end) =>
    weightsOf(end, end.beamformer && { state: stateAt(final, end.beamformer) }),
  );
  const found = powerOf(innerProduct(conjugate(heard), multiply(matrix, sent)));
  // Rounding must not make the best pair itself lose or gain.
  const lossDb = Math.round(1e9 * powerToDb(best / found)) / 1e9 + 0;
  return { lossesDb: { [method]: Math.min(lossDb, maxLossDb) } };
}
