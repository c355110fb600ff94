/** D'Amico, Bacci and Sanguinetti, section IV: learn the covariance from past pilots, then filter the present ones. */
import { reshape, stack, type ComplexMatrix } from '../../../core/arrays.js';
import { conjugate, energy, scale } from '../../../core/elementwise.js';
import { multiply, submatrix } from '../../../core/linalg/matrix.js';
import { zadoffChu } from '../../../core/signal/zadoff-chu.js';
import { heldOutOfChannel } from '../../metrics/held-out.js';
import { sentPowerMw } from '../captures.js';
import { sweepLengths } from '../beams.js';
import { defineProcedure, type Capture, type Dataset } from '../procedure.js';
import { readSoundings, recordNoise, sound, soundingStarts } from '../sounding.js';
import { holographicSettings, panelAt, prepareHolographic, TAGS, type HolographicSetup } from './setup.js';
import { holographicTheory, holographicTruth, knownCovariance } from './truth.js';

/** What `iso` and `los` are told of a channel that was not heard, as a share of the noise. */
const MIN_CHANNEL_SHARE = 1e-6;

export const holographic = defineProcedure({
  settings: holographicSettings,
  defaults: { estimators: ['holographic'], metrics: ['nmse', 'heldOutNmse'] },
  prepare: prepareHolographic,
  provides: ({ pastBlocks }) => ({ learnt: pastBlocks > 0 ? ['samples', 'past'] : ['samples'] }),
  outline: (setup, data) => ({
    lengths: { ...sweepLengths(setup), ...(data === 'learnt' && { pastBlocks: setup.pastBlocks }) },
    settings: { rows: setup.grid.rows },
  }),

  async measure(run, setup) {
    await recordNoise(run, setup);
    await run.transmit(setup.transmitter, pilotRow(setup.pilotLength), setup.levelDb);
    for (let block = 0; block < setup.pastBlocks; block++) await sound(run, setup, TAGS.past);
    for (let block = 0; block < setup.blocks; block++) {
      await sound(run, setup, TAGS.present, { pilots: 1 + setup.heldOutPilots });
    }
  },

  assemble: (captures, setup) => ({ learnt: learntDataset(captures, setup) }),
  truth: holographicTruth,
  oracleDatasets: (setup) => ({ known: knownCovariance(setup) }),
  theory: holographicTheory,
});

function pilotRow(length: number): ComplexMatrix {
  return stack([zadoffChu(length, 1)]);
}

function learntDataset(captures: readonly Capture[], setup: HolographicSetup): Dataset {
  const { pilotLength, pastBlocks, heldOutPilots } = setup;
  const [first] = soundingStarts(captures, TAGS.present, setup);
  const pilotPower = sentPowerMw(first, setup.transmitter);
  const soundings = readSoundings(captures, setup);
  const present = soundings.signals(TAGS.present);

  /** y of each block, a row, from `count` periods of the pilot after the first `skip`. */
  const despread = (blocks: readonly ComplexMatrix[], skip: number, count: number): ComplexMatrix => {
    const length = count * pilotLength;
    const sent = reshape(stack(Array.from({ length: count }, () => zadoffChu(pilotLength, 1))), [length]);
    const matched = scale(conjugate(sent), 1 / (length * Math.sqrt(pilotPower)));
    return stack(blocks.map((y) => multiply(submatrix(y, 0, skip * pilotLength, y.shape[0], length), matched)));
  };
  const samples = despread(present, 0, 1);
  const past = pastBlocks > 0 ? despread(soundings.signals(TAGS.past), 0, 1) : undefined;

  const noisePower = soundings.noisePower / (pilotPower * pilotLength);
  const heard = past ?? samples;
  const meanPower = energy(heard) / (heard.shape[0] * heard.shape[1]);
  const channelPower = Math.max(meanPower - noisePower, MIN_CHANNEL_SHARE * noisePower);
  const { rows, spacing } = panelAt(first, setup.grid);
  return {
    inputs: { samples, past },
    settings: { noisePower, channelPower, rows, spacing },
    references: heldOutPilots > 0 ? { heldOut: heldOutOfChannel(despread(present, 1, heldOutPilots)) } : {},
  };
}
