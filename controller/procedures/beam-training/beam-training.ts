import { range, slice } from '../../../core/arrays.js';
import { energy } from '../../../core/elementwise.js';
import { powerToDb } from '../../../core/portable-math.js';
import { mean } from '../../../core/statistics.js';
import type { CutReading } from '../../metrics/meter.js';
import type { Steered } from '../../metrics/steering.js';
import { fullScaleDbmAt, fullScaleSignals, tagged } from '../captures.js';
import { chainsOfBeam, onChains, sumOfChains } from '../link-ends.js';
import { powerOfReading } from '../metering.js';
import { defineProcedure, type Capture, type Run } from '../procedure.js';
import { bareCarrier, s21AtCarrier, TONE } from '../tone.js';
import { methods, type Pair } from './methods.js';
import {
  beamTrainingSettings,
  endsOf,
  listenerOf,
  prepareBeamTraining,
  TAGS,
  type BeamTrainingSetup,
} from './setup.js';
import { beamTrainingTruth } from './truth.js';

/** Finds the best pair of beams for the two ends of a link from powers alone, and leaves them set. */
export const beamTraining = defineProcedure({
  settings: beamTrainingSettings,
  defaults: { estimators: [], metrics: ['lossDb', 'measurements', 'powerDbm', 'powerDbfs', 's21Db'] },
  prepare: prepareBeamTraining,
  provides: () => ({ search: [] }),

  async measure(run, setup) {
    const { transmitter, recording, sending, method, budget, levelDb } = setup;
    if (transmitter) {
      const tone = slice('meter' in recording ? bareCarrier(transmitter) : TONE, 0);
      await run.transmit(transmitter, onChains(tone, transmitter, chainsOfBeam(sending.beamformer)), levelDb);
    }
    const best = await methods[method].search({
      ends: endsOf(setup),
      budget,
      random: run.random.fork('search'),
      read: (pairs, repeats) => readPowers(run, TAGS.search, pairs, repeats, setup),
    });
    await readPowers(run, TAGS.final, [best], 1, setup);
  },

  assemble(captures, setup) {
    const steered: Steered = { label: setup.method, codes: [] };
    const readings = [levelOf(tagged(captures, TAGS.final)[0], setup)];
    const references = { steered, readings, measurements: tagged(captures, TAGS.search).length };
    return { search: { inputs: {}, settings: {}, references } };
  },

  truth: beamTrainingTruth,
});

/** An end is set only when its beam changes, which halves the commands of a sweep. */
async function readPowers(
  run: Run,
  tag: string,
  pairs: readonly Pair[],
  repeats: number,
  setup: BeamTrainingSetup,
): Promise<number[]> {
  const steps = pairs.flatMap((pair, index) => [
    pair.flatMap((aim, side) => (aim && aim !== pairs[index - 1]?.[side] ? [aim] : [])),
    ...range(repeats - 1).map(() => []),
  ]);
  const powers = (await run.sequence(tag, steps, setup.recording)).map((capture) => powerIn(capture, setup));
  return pairs.map((_, index) => mean(powers.slice(index * repeats, (index + 1) * repeats)));
}

/** Linear, in the meter's unit or as a share of the receiver's full scale. */
function powerIn(capture: Capture, { recording, receiving }: BeamTrainingSetup): number {
  if ('meter' in recording) return powerOfReading(capture);
  return energy(sumOfChains(fullScaleSignals(capture), chainsOfBeam(receiving.beamformer))) / recording.samples;
}

function levelOf(capture: Capture, setup: BeamTrainingSetup): CutReading {
  const [listener, levelDb] = [listenerOf(setup.recording), powerToDb(powerIn(capture, setup))];
  if (listener.role === 'receiver') {
    const fullScaleDbm = fullScaleDbmAt(capture, listener);
    return fullScaleDbm === undefined ? { powerDbfs: levelDb } : { powerDbm: levelDb + fullScaleDbm };
  }
  if (listener.spec.quantity === 's21') return { s21: s21AtCarrier(capture) };
  return listener.spec.unit === 'dBm' ? { powerDbm: levelDb } : { powerDbfs: levelDb };
}
