import { z } from 'zod';
import { complexArray, realArray, slice, slices, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import { addScaled, energy } from '../../core/elementwise.js';
import { badSetting } from '../../core/validation.js';
import type { BeamformerSpec } from '../../drivers/roles/beamformer.js';
import { fullApertureGroups, partsOf, planSweep, sweepLengths, type Groups } from './beams.js';
import {
  appliedCombiners,
  arraySettings,
  carrierOf,
  fullScaleDbmAt,
  fullScaleSignals,
  sweepSignals,
} from './captures.js';
import { codebookSchema, planCodebook } from './codebook.js';
import { warnOfFollowingBeams } from './design-frequency.js';
import { narrowbandTruth } from './narrowband-truth.js';
import { defineProcedure, type Capture } from './procedure.js';
import { requireStorable } from './requirements.js';
import { levelSetting } from './settings.js';
import { findToneSource, TONE } from './tone.js';

/** Listens through each beam of a codebook, to the rig's transmitter or to whatever is on the air. */
export const beamSweep = defineProcedure({
  settings: z.strictObject({
    codebook: codebookSchema,
    snapshots: z.int().min(1).default(256).describe('Samples at each step'),
    levelDb: levelSetting,
  }),
  defaults: {
    estimators: ['best-beam'],
    metrics: ['bestPowerDbfs', 'pointingErrorDeg', 'meanPowerDbfs', 'bestPowerDbm'],
  },

  async prepare({ settings: { codebook, snapshots, levelDb }, roles, ...context }) {
    const receiver = roles.one('receiver');
    const beamformer = roles.feeding(receiver);
    if (!beamformer) {
      const cure = 'Give that device a beamformer in the rig, or name the one in front of it under receiver.behind.';
      throw badSetting(['procedure'], `is beam-sweep, but no beamformer feeds "${receiver.device}".`, cure);
    }
    requireStorable(receiver, snapshots, ['settings', 'snapshots']);
    const { transmitter, source } = findToneSource({ roles, ...context });
    const plan = await planCodebook(codebook, beamformer.spec.geometry, context);
    const { count: beams, directions } = plan;
    const groups = fullApertureGroups(beamformer.spec, beams);
    const steered = codebook.kind === 'steered' ? codebook : undefined;
    return {
      receiver,
      beamformer,
      transmitter,
      source,
      snapshots,
      levelDb,
      beams,
      anglesDeg: directions?.map(({ azimuthDeg }) => azimuthDeg),
      elevationsDeg:
        beamformer.spec.geometry.kind === 'line' ? undefined : directions?.map(({ elevationDeg }) => elevationDeg),
      followingCarrier: steered && steered.designHz === undefined ? ['codebook'] : [],
      groups,
      ...planSweep(beamformer, plan, groups),
      carrierHz: context.carrierHz,
    };
  },

  warnings: (points) => warnOfFollowingBeams(points),

  provides: ({ anglesDeg, elevationsDeg }) => ({
    sweep: [
      'beamOutputs',
      ...(anglesDeg ? ['beamAnglesDeg'] : []),
      ...(elevationsDeg ? ['beamElevationsDeg'] : []),
      'combiners',
      'sweep',
    ],
  }),

  outline: (setup) => ({
    lengths: sweepLengths(setup, setup.groups.length),
    settings: { ...arraySettings(setup.beamformer.spec.geometry, setup.carrierHz), reconstruction: 'covariance' },
  }),

  async measure(run, setup) {
    const { receiver, beamformer, transmitter, snapshots, levelDb, groups } = setup;
    if (transmitter) await run.transmit(transmitter, TONE, levelDb);
    for (const steps of partsOf(beamformer, setup, groups)) {
      await run.sequence('sweep', steps, { receiver, samples: snapshots });
    }
  },

  assemble(captures, { receiver, beamformer, beams, anglesDeg, elevationsDeg, groups }) {
    const { geometry } = beamformer.spec;
    const beamOutputs = outputsByBeam(captures, beamformer.spec, groups, beams);
    const [beamAnglesDeg, beamElevationsDeg] = [anglesDeg, elevationsDeg].map(
      (values) => values && realArray([beams], Float64Array.from(values)),
    );
    const references = {
      meanPowerFs: energy(beamOutputs) / (beams * beamOutputs.shape[1]),
      fullScaleDbm: fullScaleDbmAt(captures[0], receiver),
    };
    let combiners: ComplexCube | undefined;
    let sweep: ComplexCube | undefined;
    return {
      sweep: {
        inputs: {
          beamOutputs,
          beamAnglesDeg,
          beamElevationsDeg,
          // These two are made only for an estimator that takes them: the combiners grow with the elements squared.
          get combiners() {
            return (combiners ??= appliedCombiners(captures, beamformer));
          },
          get sweep() {
            return (sweep ??= sweepSignals(captures));
          },
        },
        settings: { ...arraySettings(geometry, carrierOf(captures[0])), reconstruction: 'covariance' },
        references,
      },
    };
  },

  truth: async (scene, [first], { source, receiver, beamformer }) =>
    source ? narrowbandTruth(scene, source, receiver, first, beamformer.spec.geometry) : {},
});

/** beams × samples. Subarrays that share a beam are added, and a beam that only filled a spare chain is passed over. */
function outputsByBeam(
  captures: readonly Capture[],
  { architecture, chains }: BeamformerSpec,
  groups: Groups,
  beams: number,
): ComplexMatrix {
  const outputs = complexArray([beams, captures[0].shape[1]]);
  captures.forEach((capture, step) => {
    slices(fullScaleSignals(capture)).forEach((signal, chain) => {
      const output = slice(outputs, groups[step][chain]);
      if (architecture === 'subarrays') addScaled(output, signal, 1 / Math.sqrt(chains));
      else if (step * chains + chain < beams) addScaled(output, signal, 1);
    });
  });
  return outputs;
}
