/**
 * The projection of Zhou, Yang, Zhang and Jiang, "Channel Estimation and Projection for RIS-assisted MIMO Using
 * Zadoff-Chu Sequences", in closed loop: train, find each path's Doppler shift, and configure for a later time.
 */
import { z } from 'zod';
import { range } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { badSetting } from '../../../core/validation.js';
import { change } from '../../../drivers/roles/roles.js';
import type { Pattern, RunningTable } from '../../../drivers/roles/surface.js';
import { cascadeOfPaths } from '../../../estimators/ris/cascade.js';
import { bestConfiguration } from '../../../estimators/ris/configuration.js';
import type { Path } from '../../../estimators/ris/paths.js';
import type { ZcSageResult } from '../../../estimators/ris/zc-sage.js';
import { stateAt } from '../captures.js';
import type { Dataset, Preparation } from '../procedure.js';
import { requireSynchronized } from '../requirements.js';
import { risOutline, trainingDataset } from '../ris/datasets.js';
import { trainingSettings } from '../ris/settings.js';
import { prepareRis, type RisSetup } from '../ris/setup.js';
import { Trainer } from '../ris/trainer.js';
import { steerBySetting } from '../settings.js';
import { aimOf, stepsOf } from './aims.js';
import { definePolicy } from './policy.js';

/** Across the flat band. They average the power truly for delays that spread over up to 10 samples. */
const FREQUENCIES = 8;
/** A table loops, so it lasts longer than its expected use, which may start early or end late. */
const TABLE_HOLDS = 1.5;

const UNUSED = { heldOutPatterns: true, scoreAfterSymbols: true, levelDb: true, user: true } as const;
const FREE_RUNNING = { tracking: true, trackingSymbols: true, referenceEvery: true } as const;

const settings = trainingSettings.omit({ ...UNUSED, ...FREE_RUNNING }).extend({
  steerBy: steerBySetting.prefault('zc-sage').describe('The estimator whose configuration is applied'),
  project: z.boolean().default(true).describe('With false, the pattern is for the channel as the training ended'),
  tablePatterns: z
    .int()
    .min(1)
    .default(1)
    .describe('With more than 1, the surface plays a table of patterns that follows the projected channel'),
});

type Settings = z.output<typeof settings>;

export const projection = definePolicy({
  settings,
  findsUser: true,
  userEnd: 'transmitter',

  async prepare(preparation) {
    const { steerBy, project, tablePatterns, ...training } = preparation.settings;
    await checkSteerBy(preparation);
    checkTable(preparation);
    requireSynchronized(preparation.roles.one('receiver'));
    const setup = await prepareRis({ ...preparation, settings: { ...trainingSettings.parse({}), ...training } });
    return { ...setup, steerBy, project, tablePatterns };
  },

  outline: (setup) => risOutline(setup, setup.steerBy[0].label),

  offsetsHz: ({ model: { rollOff, sampleRateHz } }) =>
    range(FREQUENCIES).map((index) => ((index + 0.5) / FREQUENCIES - 0.5) * (1 - rollOff) * sampleRateHz),

  async track(link, setup, run) {
    const { surface, model, carrierHz, steerBy, project, tablePatterns } = setup;
    // The pilots take the place of the track's tone, at its level.
    const [user] = setup.transmitters;
    const trainer = new Trainer(run, { ...setup, levelDb: stateAt(run, user).powerDbm - user.spec.powerDbm });
    while (await link.nextUpdate()) {
      const training = trainingDataset(await link.train(() => trainer.train()), setup);
      const [latencySamples, holdSamples] = [link.latencyS, link.holdS].map((timeS) => timeS * model.sampleRateHz);
      const aheadSamples = project ? latencySamples + holdSamples / 2 : 0;
      const projectSamples = Number(training.settings.projectSamples) + aheadSamples;
      const dataset = { ...training, settings: { ...training.settings, projectSamples } };
      const found: Partial<ZcSageResult> = (await run.estimate(steerBy[0], dataset)) ?? {};
      const { risPhaseIndices, paths = [] } = found;
      if (!risPhaseIndices) continue;
      const strongest = paths.at(indexOfLargest(paths.map(({ gain }) => powerOf(gain))));
      const aim = aimOf(strongest ?? { azimuthDeg: 0, elevationDeg: 0 }, stepsOf(surface.spec.geometry, carrierHz));
      const state =
        tablePatterns > 1
          ? followingTable(found, dataset, setup, { patterns: tablePatterns, spanSamples: TABLE_HOLDS * holdSamples })
          : { codes: risPhaseIndices.flat() };
      await link.steer(aim, change(surface, state));
    }
  },
});

async function checkSteerBy(preparation: Preparation<Settings>): Promise<void> {
  const { steerBy, project } = preparation.settings;
  const [[entry], path] = [steerBy, ['settings', 'policy', 'steerBy']];
  if (steerBy.length > 1) throw badSetting(path, 'names several estimators.', 'Name one, and sweep to compare.');
  await preparation.checkEstimator(entry, [...path, 0]);
  if (!project) return;
  if ('projectSamples' in entry.settings)
    throw badSetting(path, 'sets projectSamples, which this policy works out at each update.', 'Leave it out.');
  await preparation.checkEstimator({ ...entry, settings: { ...entry.settings, projectSamples: 0 } }, path).catch(() => {
    const cure = 'Use zc-sage, or set settings.policy.project to false.';
    throw badSetting(path, `is ${entry.use}, which cannot project a channel ahead.`, cure);
  });
}

function checkTable({ settings: { project, tablePatterns }, roles }: Preparation<Settings>): void {
  if (tablePatterns === 1) return;
  const refusal = (problem: string, cure: string): Error =>
    badSetting(['settings', 'policy', 'tablePatterns'], `is ${tablePatterns}, but ${problem}`, cure);
  if (!project) throw refusal('project is false, so all of its patterns would be alike.', 'Leave one of the two out.');
  const { device, spec } = roles.one('surface');
  if (spec.tablePatterns === 0) {
    const cure = `Leave it out, to hold one pattern. If the surface can play a table on the radios' clock, give its size in devices.${device}.surface.tablePatterns.`;
    throw refusal(`"${device}" has no pattern table.`, cure);
  }
  if (tablePatterns > spec.tablePatterns)
    throw refusal(`the table of "${device}" holds ${spec.tablePatterns}.`, 'Lower it.');
}

/** Patterns for the channel of the paths that were found, over a span about the dataset's `projectSamples`. */
function followingTable(
  { paths = [], directPaths = [] }: Partial<ZcSageResult>,
  training: Dataset,
  { model, risToBs, stateTable, user, steerBy: [entry] }: RisSetup,
  { patterns, spanSamples }: { patterns: number; spanSamples: number },
): RunningTable {
  const { projectSamples, steerWithDirect } = { ...training.settings, ...entry.settings };
  const isOwn = (path: Path): boolean => path.user === user;
  const steered = { paths: paths.filter(isOwn), directPaths: steerWithDirect ? directPaths.filter(isOwn) : [] };
  if (steered.paths.length === 0) {
    const problem = `is ${entry.use}, which gives no paths for a table to follow.`;
    throw badSetting(['settings', 'policy', 'steerBy'], problem, 'Use zc-sage, or leave tablePatterns out.');
  }
  // The paths' gains are for the first symbol. The table's entries take turns from sample 0 of the same clock.
  const originSample = training.inputs.symbolStartsSamples?.data[0] ?? 0;
  const dwellSamples = Math.max(1, Math.ceil(spanSamples / (patterns - 1)));
  const firstTurn = Math.max(0, Math.round((originSample + Number(projectSamples)) / dwellSamples - patterns / 2));
  const table = new Array<Pattern>(patterns);
  for (let turn = firstTurn; turn < firstTurn + patterns; turn++) {
    const middle = { ...model, projectSamples: (turn + 0.5) * dwellSamples - originSample };
    const { risPhaseIndices } = bestConfiguration(cascadeOfPaths(steered, risToBs, middle), stateTable);
    table[turn % patterns] = risPhaseIndices.flat();
  }
  return { table, dwellSamples };
}
