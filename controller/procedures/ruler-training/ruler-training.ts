/**
 * The downlink training of González-Coma et al., section IV. In every coherence block the array sends one OFDM symbol
 * from each mark of a sparse ruler, through two RF chains, and the user returns what it heard.
 */
import { range, stack } from '../../../core/arrays.js';
import { scale } from '../../../core/elementwise.js';
import { BeamrigError } from '../../../core/errors.js';
import { byIdentity, RecentValues } from '../../../core/memo.js';
import { symbolSamples } from '../../../core/signal/ofdm.js';
import { ascendingSet } from '../../../core/antennas/rulers.js';
import type { ShifterCodes } from '../../../drivers/roles/beamformer.js';
import { change } from '../../../drivers/roles/roles.js';
import { CHAIN_WEIGHTS } from '../../../estimators/wideband/ruler-design.js';
import { startSampleOf } from '../captures.js';
import { defineProcedure, type Capture, type Run } from '../procedure.js';
import { pilotOf, TAGS } from './blocks.js';
import { assembleRulerTraining } from './datasets.js';
import {
  drawElements,
  prepareRulerTraining,
  rulerTrainingSettings,
  twoChainCodes,
  type RulerTrainingSetup,
} from './setup.js';
import { knownPaths, rulerTrainingTruth } from './truth.js';

export const rulerTraining = defineProcedure({
  settings: rulerTrainingSettings,
  defaults: {
    estimators: ['covariance', 'wideband-channel'],
    metrics: ['covarianceNmse', 'beamEfficiency', 'heldOutNmse', 'anglesFound'],
  },
  prepare: prepareRulerTraining,
  provides: () => ({ training: ['samples', 'marks'] }),

  outline({ geometry, blocks, subcarriers, marks, redrawMarks, cyclicPrefixSamples, scoredBlocks }, data) {
    // With the true paths given, none has to be identified from the marks.
    const identified = data === 'training' && { symbols: marks.length, rulers: redrawMarks ? blocks : 1 };
    return {
      lengths: { elements: geometry.elements, blocks, subcarriers, ...identified },
      settings: { taps: Math.max(1, Math.min(cyclicPrefixSamples, subcarriers)), lastBlocks: scoredBlocks },
    };
  },

  async measure(run, setup) {
    const { transmitter, receiver, blocks, redrawMarks } = setup;
    await run.sequence(TAGS.noise, [[]], { receiver, samples: setup.noiseSamples });

    const pilot = pilotOf(setup);
    const chains = range(transmitter.spec.channels).map((chain) => scale(pilot, CHAIN_WEIGHTS.at(chain) ?? 0));
    await run.transmit(transmitter, stack(chains));
    const send = setup.tabled ? sendAsTable : sendInSteps;
    for (let sent = 0; sent < blocks; sent += redrawMarks ? 1 : blocks) {
      await send(run, blockOfStates(run, setup), redrawMarks ? 1 : blocks, setup);
    }
  },

  assemble: assembleRulerTraining,
  truth: rulerTrainingTruth,
  oracleDatasets: () => ({ known: knownPaths }),
});

const knownCodes = byIdentity(() => new RecentValues<number | undefined, ShifterCodes>(1024));

/** The same few states serve every block of every run. */
function codesFor(element: number | undefined, setup: RulerTrainingSetup): ShifterCodes {
  return knownCodes(setup).get(element, () => twoChainCodes(setup.beamformer.spec, setup.geometry.elements, element));
}

/** The marks, then the held-out elements, then the null symbols. */
function blockOfStates({ random }: Run, setup: RulerTrainingSetup): ShifterCodes[] {
  const { elements } = setup.geometry;
  const marks = setup.redrawMarks ? ascendingSet(drawElements(setup.marks.length, elements, [], random)) : setup.marks;
  const heldOut = drawElements(setup.heldOutSymbols, elements, marks, random);
  const nulls = range(setup.nullSymbols).map(() => undefined);
  return [...marks, ...heldOut, ...nulls].map((element) => codesFor(element, setup));
}

function recordingOf(symbols: number, setup: RulerTrainingSetup) {
  const { receiver, subcarriers, cyclicPrefixSamples } = setup;
  const report = receiver.spec.feedbackBits ? { subcarriers, cyclicPrefixSamples } : undefined;
  return { receiver, samples: symbols * symbolSamples(setup), report };
}

/** One capture a block. Between blocks the chains cancel everywhere. */
async function sendAsTable(run: Run, states: ShifterCodes[], blocks: number, setup: RulerTrainingSetup): Promise<void> {
  const { beamformer, blockSamples } = setup;
  const table = { states, dwellSamples: symbolSamples(setup), periodSamples: blockSamples };
  const load = change(beamformer, { ...codesFor(undefined, setup), table });
  const steps = range(blocks).map((block) => (block === 0 ? [load] : []));
  await run.sequence(TAGS.training, steps, { ...recordingOf(states.length, setup), alignSamples: blockSamples });
}

/** One capture a symbol, the first of which waits for the block's start. */
async function sendInSteps(run: Run, states: ShifterCodes[], blocks: number, setup: RulerTrainingSetup): Promise<void> {
  const [first, ...others] = states.map((state) => [change(setup.beamformer, state)]);
  const recording = recordingOf(1, setup);
  for (let block = 0; block < blocks; block++) {
    const [start] = await run.sequence(TAGS.training, [first], { ...recording, alignSamples: setup.blockSamples });
    const rest = await run.sequence(TAGS.training, others, recording);
    requireInTime(start, rest[rest.length - 1], setup);
  }
}

/** A real link can be so slow that the channel changes within a block, and the estimates would then mean nothing. */
function requireInTime(first: Capture, last: Capture, setup: RulerTrainingSetup): void {
  const samples = startSampleOf(last) - startSampleOf(first) + symbolSamples(setup);
  if (samples <= setup.blockSamples) return;
  throw new BeamrigError({
    code: 'BLOCK_TOO_SLOW',
    problem: `Stepping through a block took ${samples} samples, but blockSamples is ${setup.blockSamples}.`,
    cure: 'Raise settings.blockSamples if the channel holds still that long, or use an array with tableStates.',
  });
}
