/**
 * A sounding is what every element hears of a looped pilot while the channel holds still. A digital array takes one
 * capture for it. A hybrid array sweeps a codebook, whose applied weights are then inverted.
 */
import { z } from 'zod';
import { range, slices, stack, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { multiply } from '../../core/linalg/matrix.js';
import { dbToPower } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import { cyclicShift } from '../../core/signal/zadoff-chu.js';
import type { Bound } from '../../drivers/roles/roles.js';
import { invertCodebook } from '../../estimators/issac/codebook.js';
import { codebookSteps, parallelGroups, requireFullRank, type Steps } from './beams.js';
import { appliedCombiners, elementSignals, inputSignals, startSampleOf, stateAt, tagged } from './captures.js';
import { codebookSchema, planCodebook } from './codebook.js';
import type { Capture, Preparation, Run } from './procedure.js';
import { requireStorable, requireSynchronized } from './requirements.js';
import { blockSamplesSetting, levelSetting } from './settings.js';

const NOISE_TAG = 'noise';
const FULL_RANK_CURE = 'Once quantised, its beams must span all elements: use more beams, or more phase bits.';

export const soundingSettings = z.strictObject({
  pilotLength: z.int().min(1).max(65_536).default(10).describe('Symbols of the Zadoff-Chu pilot'),
  levelDb: levelSetting,
  blockSamples: blockSamplesSetting.default(10_000),
  noiseSamples: z.int().min(1).default(256).describe('Taken with the transmitters off, at each step of a sweep'),
  codebook: codebookSchema,
});

type Settings = z.output<typeof soundingSettings>;

export interface Sounder extends Omit<Settings, 'codebook'> {
  readonly receiver: Bound<'receiver'>;
  /** Absent on a fully digital array, whose one step sets nothing. */
  readonly beamformer?: Bound<'beamformer'>;
  readonly steps: Steps;
}

/** @param lengths of the soundings that must fit in one block, in pilots */
export async function prepareSounder(preparation: Preparation<Settings>, lengths: readonly number[]): Promise<Sounder> {
  const { pilotLength, levelDb, blockSamples, noiseSamples } = preparation.settings;
  const receiver = preparation.roles.one('receiver');
  requireSynchronized(receiver);
  requireStorable(receiver, noiseSamples, ['settings', 'noiseSamples']);
  requireStorable(receiver, Math.max(...lengths) * pilotLength, ['settings', 'pilotLength']);
  const beamformer = preparation.roles.feeding(receiver);
  const steps = beamformer ? await invertibleSweep(beamformer, preparation) : [[]];

  const settlingSamples = Math.ceil((beamformer?.spec.settleS ?? 0) * preparation.sampleRateHz);
  const stepSamples = (pilots: number): number =>
    settlingSamples + (1 + receiver.spec.staleCaptures) * pilots * pilotLength;
  const needed = lengths.reduce((sum, pilots) => sum + steps.length * stepSamples(pilots), 0);
  if (needed > blockSamples) {
    const problem = `is ${blockSamples}, but the captures of one block take ${needed} samples.`;
    const cure = "Raise it, and the twin's scene.blockSamples with it, or shorten the pilots.";
    throw badSetting(['settings', 'blockSamples'], problem, cure);
  }
  return { pilotLength, levelDb, blockSamples, noiseSamples, receiver, beamformer, steps };
}

async function invertibleSweep(beamformer: Bound<'beamformer'>, preparation: Preparation<Settings>): Promise<Steps> {
  const { spec } = beamformer;
  const plan = await planCodebook(preparation.settings.codebook, spec.geometry, preparation);
  const steps = codebookSteps(beamformer, plan, parallelGroups(spec, plan.count));
  requireFullRank(beamformer, steps, FULL_RANK_CURE);
  return steps;
}

function inverseOf(combiners: ComplexCube): ComplexMatrix {
  return invertCodebook(combiners, 'codebook', FULL_RANK_CURE).pseudoInverse;
}

/** Call it while the transmitters are off. */
export async function recordNoise(run: Run, { receiver, steps, noiseSamples }: Sounder): Promise<void> {
  await run.sequence(NOISE_TAG, steps, { receiver, samples: noiseSamples });
}

/** Records `pilots` periods at each step. Unless told to stay in the present block, it first waits for the next. */
export async function sound(
  run: Run,
  { receiver, steps, pilotLength, blockSamples }: Sounder,
  tag: string,
  { pilots = 1, sameBlock = false } = {},
): Promise<void> {
  const recording = { receiver, samples: pilots * pilotLength };
  await run.sequence(tag, steps.slice(0, 1), { ...recording, alignSamples: sameBlock ? 1 : blockSamples });
  await run.sequence(tag, steps.slice(1), recording);
}

/** The first capture of each sounding, whose time and states stand for all of it. */
export function soundingStarts(captures: readonly Capture[], tag: string, { steps }: Sounder): Capture[] {
  return tagged(captures, tag).filter((_, index) => index % steps.length === 0);
}

export interface Soundings {
  /** Per element and sample, in the units of the signals. */
  readonly noisePower: number;
  /** For each sounding with a tag, elements × samples, starting at the pilot's first symbol. */
  signals(tag: string): ComplexMatrix[];
}

export function readSoundings(captures: readonly Capture[], sounder: Sounder): Soundings {
  const { receiver, beamformer, steps, pilotLength } = sounder;
  const silent = tagged(captures, NOISE_TAG);
  const inverse = beamformer && inverseOf(appliedCombiners(silent, beamformer));
  const elementsOf = (sweep: readonly Capture[]): ComplexMatrix => {
    const outputs = sweep.flatMap((capture) => {
      const start = startSampleOf(capture) % pilotLength;
      const signals = inverse ? inputSignals(capture) : elementSignals(capture, receiver);
      return slices(signals).map((signal) => cyclicShift(signal, start));
    });
    return inverse ? multiply(inverse, stack(outputs)) : stack(outputs);
  };

  const noise = elementsOf(silent);
  const [elements, samples] = noise.shape;
  const roundingGain = inverse ? energy(inverse) / elements : 1;
  return {
    noisePower: Math.max(energy(noise) / (elements * samples), roundingGain * roundingPower(silent[0], receiver)),
    signals(tag) {
      const own = tagged(captures, tag);
      const sweeps = range(own.length / steps.length).map((i) => own.slice(i * steps.length, (i + 1) * steps.length));
      return sweeps.map(elementsOf);
    },
  };
}

/** Noise below one step of the converter reads as silence, yet any signal is rounded with this much error. */
function roundingPower(capture: Capture, receiver: Bound<'receiver'>): number {
  if (capture.dtype !== 'ci16_le') return 0;
  return (capture.scale ** 2 / 6) * dbToPower(-stateAt(capture, receiver).gainDb);
}
