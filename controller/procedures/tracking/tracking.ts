import { range, slice, stack } from '../../../core/arrays.js';
import { BeamrigError } from '../../../core/errors.js';
import { defineProcedure, type Run } from '../procedure.js';
import { bareCarrier, TONE } from '../tone.js';
import { Loop } from './loop.js';
import type { Policy } from './policy.js';
import { sweep } from './probing.js';
import { Recorder } from './recorder.js';
import { prepareTracking, trackingSettings, type TrackingSetup } from './setup.js';
import { Stage } from './stage.js';

/** A loop whose mean period is longer than asked for by this factor is warned of. */
const SLOW = 1.1;

/** Keeps a surface's or an array's beam on a user who moves. */
export const tracking = defineProcedure({
  settings: trackingSettings,
  defaults: {
    estimators: [],
    metrics: [
      'lossDb',
      'outageShare',
      'overheadShare',
      'recoveryS',
      'recoveredShare',
      'receivedDb',
      'achievedPeriodS',
      'achievedLatencyS',
    ],
  },
  prepare: prepareTracking,
  programOf: ({ policy }) => policy.program,
  outline: ({ policy }) => policy.outline,
  provides: () => ({ track: [] }),

  async measure(run, setup) {
    const {
      start,
      periodS,
      policy: { use, plan },
    } = setup;
    const policy = (await run.loadPolicy(use)) as Policy;
    const stage = setup.stage && (await Stage.atStart(run, setup.stage));
    await switchOn(run, setup);
    const recorder = await Recorder.open(run, setup, stage);
    const loop = new Loop(run, setup, recorder, stage);
    if (start) await loop.steer(start === 'sweep' ? (await sweep(loop)).aim : start);
    await policy.track(loop, plan, run);
    if (!loop.aim) {
      const cure = 'See the warnings, or give it a first beam with settings.start.';
      throw new BeamrigError({ code: 'NO_BEAM', problem: `The policy "${use}" never found a beam.`, cure });
    }
    const timing = await loop.finish();
    run.addReferences({ ...timing, ...(await recorder.finish()) });
    await stage?.finish();
    const { achievedPeriodS = 0 } = timing;
    if (achievedPeriodS <= SLOW * periodS) return;
    const achieved = Number(achievedPeriodS.toPrecision(3));
    run.warn(
      'LOOP_SLOW',
      `Updates came every ${achieved} s, not every ${periodS} s. Raise settings.periodS, or read fewer beams.`,
    );
  },

  assemble: () => ({ track: { inputs: {}, settings: {} } }),
});

/** A receiver gets a tone that is clear of its DC offset. */
async function switchOn(run: Run, { transmitter, recording, levelDb }: TrackingSetup): Promise<void> {
  if (!transmitter) return;
  const tone = stack(range(transmitter.spec.channels).map(() => slice(TONE, 0)));
  await run.transmit(transmitter, 'meter' in recording ? bareCarrier(transmitter) : tone, levelDb);
}
