/** The two stages of Xu et al., section II-C: angles from a sweep over data symbols, then gains from a few pilots. */
import { reshape } from '../../../core/arrays.js';
import { steeredBeams } from '../../../core/antennas/codebooks.js';
import { directionsOf, type Angles } from '../../metrics/directions.js';
import { fullApertureGroups, receivingSteps, type Steps } from '../beams.js';
import { carrierOf } from '../captures.js';
import type { EstimatorEntry } from '../estimator-entry.js';
import { defineProcedure, type Capture, type Run } from '../procedure.js';
import { assembleIssac, issacInputs, issacOutline, pilotsOf, sweepDataset, TAGS } from './datasets.js';
import { issacSettings, ONE_STEP, prepareIssac, type IssacSetup } from './setup.js';
import { issacTruth, theoryOfRun } from './theory.js';

export const issac = defineProcedure({
  settings: issacSettings,
  defaults: { estimators: ['ls', 'issac'], metrics: ['nmse', 'snrLossDb', 'angleErrorDeg', 'heldOutNmse'] },
  prepare: prepareIssac,
  provides: issacInputs,
  outline: issacOutline,
  withholds: ({ baselinePilotLength }): Record<string, string> =>
    baselinePilotLength > 0 ? {} : { ls: 'Raise settings.baselinePilotLength from 0, or leave it out of estimators.' },

  async measure(run, setup) {
    const { receiver, transmitter, steps } = setup;
    const sendPilots = async (tag: string, length: number, through: Steps): Promise<void> => {
      await run.branch(tag);
      await run.transmit(transmitter, reshape(pilotsOf(length), [1, length]), setup.pilotLevelDb);
      await run.sequence(tag, through, { receiver, samples: length, alignSamples: length });
    };

    const sweep = await sweepData(run, setup);
    for (const entry of setup.steerBy) {
      await sendPilots(TAGS.pilots(entry.label), setup.pilotLength, await aim(run, entry, sweep, setup));
    }
    if (setup.baselinePilotLength > 0) await sendPilots(TAGS.baseline, setup.baselinePilotLength, steps.baseline);
    if (setup.heldOutBeams > 0) await sendPilots(TAGS.heldOut, setup.heldOutPilotLength, steps.heldOut);
  },

  assemble: assembleIssac,
  truth: issacTruth,
  theory: theoryOfRun,
});

/** Gaussian symbols, as in the paper. To hold them through the sweep, a block repeats and each capture waits for its start. */
async function sweepData(
  run: Run,
  { receiver, transmitter, steps, snapshots, reconstruction, dataLevelDb }: IssacSetup,
): Promise<Capture[]> {
  const held = reconstruction === 'signal';
  const symbols = run.random.complexNormals([1, held ? snapshots : snapshots * steps.sweep.length]);
  await run.transmit(transmitter, symbols, dataLevelDb);
  return run.sequence(TAGS.sweep, steps.sweep, { receiver, samples: snapshots, alignSamples: held ? snapshots : 1 });
}

/** A beam at each path found. If none was, the pilots still go out, through a beam at broadside. */
async function aim(run: Run, entry: EstimatorEntry, sweep: readonly Capture[], setup: IssacSetup): Promise<Steps> {
  const { beamformer, geometry } = setup;
  if (!beamformer) return ONE_STEP;
  const found = (await run.estimate(entry, sweepDataset(sweep, setup))) as Partial<Angles> | undefined;
  const directions = directionsOf(
    found?.anglesDeg?.length ? { ...found, anglesDeg: found.anglesDeg } : { anglesDeg: [0] },
  );
  const beams = steeredBeams(geometry, carrierOf(sweep[0]), directions);
  return receivingSteps(beamformer, beams, fullApertureGroups(beamformer.spec, directions.length));
}
