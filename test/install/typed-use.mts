// A user's program. Its compiler gets no types but those that came with the install.
import { defineEstimator, energy, InputError, Log, runCampaign, runEstimator, tabulate, z } from 'beamrig';
import type { CampaignOptions, CampaignSummary, ComplexMatrix } from 'beamrig';

function assert(holds: boolean, what: string): void {
  if (!holds) throw new Error(`It is not so that ${what}.`);
}

const options: CampaignOptions = { db: 'library.db', workers: 2, set: { trials: 3 } };
const { runs }: CampaignSummary = await runCampaign('experiment.yaml', options);
assert(runs === 12, 'four points have three runs each');
assert(Log.read('library.db', (log) => log.campaigns()).length === 1, 'the log holds the campaign');

const power = defineEstimator({
  inputs: { snapshots: { axes: ['elements', 'snapshots'], summary: 'What each element heard' } },
  settings: z.strictObject({ gain: z.number() }),
  estimate: ({ snapshots }, { gain }) => ({ power: gain * energy(snapshots) }),
});
const snapshots: ComplexMatrix = tabulate([2, 3], () => ({ re: 3, im: 4 }));
const total: number = runEstimator(power, { snapshots }, { gain: 2 }).result.power;
assert(total === 2 * 6 * 25, 'an estimator of our own runs');

// @ts-expect-error The types must be real ones, which refuse a misspelt option.
const refusal: unknown = await runCampaign('missing.yaml', { worker: 2 }).catch((error: unknown) => error);
assert(refusal instanceof InputError, 'a missing file is an InputError');
