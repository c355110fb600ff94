/** ISSAC for a rig that shares no oscillator with its source: one chain is held as the phase reference. */
import { z } from 'zod';
import { range, valueAt } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { relativeToStrongest } from '../../core/elementwise.js';
import { steeringMatrix } from '../../core/antennas/geometry.js';
import { leastSquares } from '../../core/linalg/qr.js';
import { indexOfLargest } from '../../core/sequences.js';
import { badSetting } from '../../core/validation.js';
import { findTone } from '../../estimators/tone/tone.js';
import { codebookSteps, receivingSteps, requireFullRank, sweepLengths, type Groups } from './beams.js';
import { appliedCombiners, spacingAt, stateAt, sweepSignals, tagged } from './captures.js';
import { beamsOf, codebookSchema, planCodebook } from './codebook.js';
import { narrowbandTruth } from './narrowband-truth.js';
import { defineProcedure, type Capture } from './procedure.js';
import { requireStorable } from './requirements.js';
import { levelSetting } from './settings.js';
import { findToneSource, TONE } from './tone.js';

/** In turns a sample. The search only ranks beams, so it may take each step's strongest line, wherever that is. */
const ANY_DRIFT = 0.5;

export const issacTone = defineProcedure({
  settings: z.strictObject({
    codebook: codebookSchema,
    snapshots: z.int().min(16).default(1024).describe('Samples at each step'),
    levelDb: levelSetting,
  }),
  defaults: {
    estimators: ['issac-tone'],
    metrics: ['pathAngleErrorDeg', 'relativeGainErrorDb', 'relativePhaseErrorDeg', 'anglesFound', 'toneOffsetHz'],
  },

  async prepare({ settings: { codebook, snapshots, levelDb }, roles, ...context }) {
    const receiver = roles.one('receiver');
    const beamformer = roles.feeding(receiver);
    const geometry = beamformer?.spec.geometry;
    if (!beamformer || geometry?.kind !== 'line' || beamformer.spec.chains < 2) {
      const problem = `is issac-tone, which needs a line array with two or more chains in front of "${receiver.device}".`;
      throw badSetting(['procedure'], problem, 'With one chain there is no phase reference: use beam-sweep.');
    }
    requireStorable(receiver, snapshots, ['settings', 'snapshots']);
    const { transmitter, source } = findToneSource({ roles, ...context });
    const plan = await planCodebook(codebook, geometry, context);
    const beams = beamsOf(plan, range(plan.count));
    const search = codebookSteps(beamformer, plan, sweepGroups(plan.count, beamformer.spec.chains));
    requireFullRank(beamformer, search, 'Use more beams.');
    return { receiver, beamformer, transmitter, source, geometry, snapshots, levelDb, beams, search };
  },

  provides: () => ({ sweep: ['sweep', 'combiners'] }),
  outline: (setup) => ({ lengths: sweepLengths(setup) }),

  async measure(run, { receiver, beamformer, transmitter, snapshots, levelDb, beams, search }) {
    const { chains, architecture } = beamformer.spec;
    const recording = { receiver, samples: snapshots };
    if (transmitter) await run.transmit(transmitter, TONE, levelDb);
    const best = strongestBeams(await run.sequence('search', search, recording));
    // A subarray that is held shows nothing of its own elements, so it then sweeps against the next one.
    for (const held of architecture === 'subarrays' ? [0, 1] : [0]) {
      const groups = sweepGroups(beams.shape[0], chains).map((group) => group.with(held, best[held]));
      await run.sequence('sweep', receivingSteps(beamformer, beams, groups), recording);
    }
  },

  assemble(captures, { receiver, beamformer, geometry }) {
    const sweep = tagged(captures, 'sweep');
    const { carrierHz, sampleRateHz } = stateAt(sweep[0], receiver);
    const inputs = { sweep: sweepSignals(sweep), combiners: appliedCombiners(sweep, beamformer) };
    return { sweep: { inputs, settings: { spacing: spacingAt(sweep[0], geometry), carrierHz, sampleRateHz } } };
  },

  async truth(scene, captures, { source, receiver, geometry }) {
    if (!source) return {};
    const [first] = tagged(captures, 'sweep');
    const { channel, ...truth } = await narrowbandTruth(scene, source, receiver, first, geometry);
    const gains = leastSquares(steeringMatrix(geometry.elements, spacingAt(first, geometry), truth.anglesDeg), channel);
    return { ...truth, channel, ...(gains && { relativeGains: relativeToStrongest(gains) }) };
  },
});

/** Each beam in turn, on all chains. */
function sweepGroups(beams: number, chains: number): Groups {
  return range(beams).map((beam) => range(chains).fill(beam));
}

/** For each chain, the step in which it heard the tone best. */
function strongestBeams(search: readonly Capture[]): number[] {
  const { outputs } = findTone(sweepSignals(search), ANY_DRIFT);
  const [steps, chains] = outputs.shape;
  return range(chains).map((chain) =>
    indexOfLargest(range(steps).map((step) => powerOf(valueAt(outputs, step * chains + chain)))),
  );
}
