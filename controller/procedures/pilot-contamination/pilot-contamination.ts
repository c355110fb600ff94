/** De Figueiredo et al.'s uplink training, with the measurements that stand in for what the paper takes as known. */
import { complexArray, realArray, stack, type ComplexMatrix, type RealArray } from '../../../core/arrays.js';
import { columnEnergies } from '../../../core/linalg/columns.js';
import { addScaled, scale } from '../../../core/elementwise.js';
import { dbToAmplitude } from '../../../core/portable-math.js';
import { meanOfLists } from '../../../core/sequences.js';
import { cyclicShift, zadoffChu } from '../../../core/signal/zadoff-chu.js';
import { despreaderOf } from '../../../estimators/pilot-contamination/despread.js';
import { stateAt } from '../captures.js';
import { sweepLengths } from '../beams.js';
import { defineProcedure, type Capture, type Dataset } from '../procedure.js';
import { readSoundings, recordNoise, sound, soundingStarts } from '../sounding.js';
import { contaminationSettings, prepareContamination, TAGS, type ContaminationSetup } from './setup.js';
import { contaminationTheory, contaminationTruth, knownPowers } from './truth.js';

export const pilotContamination = defineProcedure({
  settings: contaminationSettings,
  defaults: { estimators: ['pilot-ls', 'pilot-blind'], metrics: ['mse', 'heldOutMse'] },
  prepare: prepareContamination,
  provides: ({ ownPowerBlocks }) => ({
    measured: ['pilotSnapshots', 'pilots', ...(ownPowerBlocks > 0 ? ['ownPower'] : [])],
  }),
  outline: (setup) => ({ lengths: sweepLengths(setup) }),

  async measure(run, setup) {
    const { home, others, levelDb } = setup;
    const sequence = zadoffChu(setup.pilotLength, setup.zcRoot);
    await recordNoise(run, setup);
    for (const cell of [home, ...others]) {
      for (const [k, user] of cell.entries()) await run.transmit(user, stack([cyclicShift(sequence, k)]), levelDb);
    }
    await sound(run, setup, TAGS.pilots);
    for (const user of others.flat()) await run.silence(user);
    for (let pilot = 0; pilot < setup.heldOutPilots; pilot++)
      await sound(run, setup, TAGS.heldOut, { sameBlock: true });
    for (let block = 0; block < setup.ownPowerBlocks; block++) await sound(run, setup, TAGS.ownPower);
  },

  assemble: (captures, setup) => ({ measured: measuredDataset(captures, setup) }),
  truth: contaminationTruth,
  oracleDatasets: knownPowers,
  theory: contaminationTheory,
});

function measuredDataset(captures: readonly Capture[], setup: ContaminationSetup): Dataset {
  const soundings = readSoundings(captures, setup);
  const { noisePower } = soundings;
  const pilots = pilotsSent(soundingStarts(captures, TAGS.pilots, setup)[0], setup);
  const [pilotSnapshots] = soundings.signals(TAGS.pilots);
  const alone = soundings.signals(TAGS.ownPower);
  const heldOut = soundings.signals(TAGS.heldOut);
  return {
    inputs: { pilotSnapshots, pilots, ownPower: alone.length > 0 ? ownPowers(alone, pilots, noisePower) : undefined },
    settings: { pilotPower: 1, noisePower },
    references: heldOut.length > 0 ? { heldOutChannels: despreaderOf(pilots, 1).despread(meanSignal(heldOut)) } : {},
  };
}

function meanSignal(signals: readonly ComplexMatrix[]): ComplexMatrix {
  const mean = complexArray(signals[0].shape);
  for (const signal of signals) addScaled(mean, signal, 1 / signals.length);
  return mean;
}

/** In √mW, as each user may have acknowledged a power of its own. */
function pilotsSent(capture: Capture, { home, pilotLength, zcRoot }: ContaminationSetup): ComplexMatrix {
  const sequence = zadoffChu(pilotLength, zcRoot);
  return stack(home.map((user, k) => scale(cyclicShift(sequence, k), dbToAmplitude(stateAt(capture, user).powerDbm))));
}

/** The mean power on each pilot, less the noise. A user too weak to measure is given the measurement's standard error. */
function ownPowers(blocks: readonly ComplexMatrix[], pilots: ComplexMatrix, noisePower: number): RealArray {
  const [elements] = blocks[0].shape;
  const { despread, pilotGains } = despreaderOf(pilots, 1);
  const powers = meanOfLists(blocks.map((block) => columnEnergies(despread(block)))).map((energy, k) => {
    const noise = noisePower / pilotGains[k];
    return Math.max(energy / elements - noise, noise / Math.sqrt(elements * blocks.length));
  });
  return realArray([powers.length], powers);
}
