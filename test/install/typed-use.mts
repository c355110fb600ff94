// A user's program. Its compiler gets no types but those that came with the install.
import {
  defineEstimator,
  energy,
  estimate,
  InputError,
  Log,
  openRig,
  predict,
  runCampaign,
  runEstimator,
  steeringMatrix,
  tabulate,
  z,
} from 'beamrig';
import type { AngleResult, CampaignOptions, CampaignSummary, ComplexMatrix } from 'beamrig';

function assert(holds: boolean, what: string): void {
  if (!holds) throw new Error(`It is not so that ${what}.`);
}

const options: CampaignOptions = { db: 'library.db', workers: 2, set: { trials: 3 } };
const { runs }: CampaignSummary = await runCampaign('experiment.yaml', options);
assert(runs === 12, 'four points have three runs each');
assert(Log.read({ db: 'library.db' }, (log) => log.campaigns()).length === 1, 'the log holds the campaign');

const power = defineEstimator({
  inputs: { snapshots: { axes: ['elements', 'snapshots'], summary: 'What each element heard' } },
  settings: z.strictObject({ gain: z.number() }),
  estimate: ({ snapshots }, { gain }) => ({ power: gain * energy(snapshots) }),
});
const snapshots: ComplexMatrix = tabulate([2, 3], () => ({ re: 3, im: 4 }));
const total: number = runEstimator(power, { snapshots }, { gain: 2 }).result.power;
assert(total === 2 * 6 * 25, 'an estimator of our own runs');

const { result } = await estimate('music', { snapshots: steeringMatrix(8, 0.5, [20]) }, { spacing: 0.5, sources: 1 });
assert(Math.abs(result.anglesDeg[0] - 20) < 0.01, 'MUSIC finds the source');
result satisfies AngleResult;
// @ts-expect-error Each name has its own result.
assert(result.channel === undefined, 'MUSIC gives no channel');
assert((await predict('ruler', { elements: 7 })).result.marks.length === 4, 'four marks span seven elements');

const rig = await openRig('typed-rig.yaml', { db: 'library.db' });
assert((await rig.close()).status === 'done', 'a driver of our own opens on its emulator');

// @ts-expect-error The types must be real ones, which refuse a misspelt option.
const refusal: unknown = await runCampaign('missing.yaml', { worker: 2 }).catch((error: unknown) => error);
assert(refusal instanceof InputError, 'a missing file is an InputError');
