import { describe, expect, it } from 'vitest';
import { angleErrorDeg, missRate, pathAngleErrorDeg } from '../../controller/metrics/angles.js';
import { nmse } from '../../controller/metrics/channel.js';
import { reestimate } from '../../controller/analysis/reestimating/reestimate.js';
import { runCampaign, runPlan } from '../../controller/campaigns/campaign.js';
import { planFrom, readSources } from '../../controller/campaigns/planning/plan.js';
import { resumeCampaign } from '../../controller/campaigns/resume.js';
import { scoreOne } from '../../controller/campaigns/running/scoring.js';
import { formatSummary } from '../../cli/summary.js';
import { complexArray } from '../../core/arrays.js';
import { Log } from '../../db/log.js';
import { runDownlink } from '../support/downlink.js';
import { runExperiment } from '../support/experiments.js';
import { runRis } from '../support/ris-rig.js';
import { smallExperiment, smallProject } from '../support/small-project.js';

const line = (elements) => ({ kind: 'line', elements, spacing: 0.5 });
const rigOf = (array) => ({
  carrierHz: 28e9,
  devices: { array: { geometry: line(8), receiver: { synchronized: true }, ...array }, user: { transmitter: {} } },
  scene: { kind: 'multipath', paths: 1, snrDb: 10 },
});
const run = (procedure, array, estimator, more?) =>
  runExperiment({ rig: rigOf(array), experiment: { procedure, estimators: [estimator], ...more } });

describe("an estimator's limit that the rig shows", () => {
  const panel = { geometry: { kind: 'planar', rows: 2, columns: 2, spacing: 0.5 } };
  it.each([
    ['issac', { geometry: line(1025) }, 'music', /1025 elements.*1024/],
    ['issac', {}, { use: 'esprit', sources: 8 }, /at most 7/],
    ['issac', {}, { use: 'issac', sources: 6 }, /at most 5/],
    ['beam-sweep', { geometry: line(128), beamformer: { chains: 64 } }, 'issac', /8192 covariance terms/],
    ['issac-tone', { beamformer: { chains: 2 } }, { use: 'issac-tone', subarray: 9 }, /has 8 elements/],
    ['holographic', panel, { use: 'holographic', method: 'los', angleDeg: 0 }, /needs a line/],
  ])('is refused in planning: %s, %j, %j', async (procedure, array, estimator, reason) => {
    await expect(run(procedure, array, estimator)).rejects.toThrow(reason);
  });

  it('does not keep a campaign that has begun from being resumed', async () => {
    const experiment = smallExperiment({
      procedure: 'issac',
      settings: {},
      estimators: ['music'],
      sweep: { 'estimators.music.sources': [1, 8] },
    });
    const { db, experiment: path } = smallProject({ experiment, rig: rigOf({}) });
    await expect(runCampaign(path, { db })).rejects.toThrow(/every run/);
    // As an earlier release began it, without that check.
    const plan = await planFrom({ ...(await readSources(path, {})), hasBegun: true });
    const stop = new AbortController();
    const begun = await runPlan(plan, { db, workers: 1, signal: stop.signal, onOpen: () => stop.abort() });
    expect(begun.status).toBe('interrupted');
    const resumed = await resumeCampaign(1, { db, workers: 1 });
    expect(resumed).toMatchObject({ status: 'done', runs: 6, failures: [{ estimator: 'music', runs: 3 }] });
  });

  it('is refused for a ruler with too few marks', async () => {
    const estimators = [{ use: 'covariance', method: 'music', paths: 7 }];
    await expect(runDownlink({}, { estimators })).rejects.toThrow(/every run.*7 marks.*at most 6/);
  });

  it.each([
    [{ symbols: 1100 }, 'zc-sage', /Doppler shifts to search over 1100 symbols/],
    [{ directLink: 'none' }, { use: 'zc-sage', directPaths: 1, separateDirect: 'ris-off' }, /surface off.* has 0/],
    [{ symbols: 2, windowSamples: 8, directLink: 'none' }, { use: 'zc-sage', paths: 6 }, /only 16 values/],
    [{}, { use: 'zc-sage', maxDelaySamples: 100 }, /chirp only up to/],
    [{}, { use: 'zc-ml', user: 1 }, /among the 1 of userShiftsSamples/],
    [{ patterns: 'hadamard' }, { use: 'cascaded-ls', subcarriers: [128] }, /from -128 to 127/],
    [{ symbols: 47 }, 'cascaded-ls', /47 states.*48 elements/],
  ])("is refused for a surface's training: %j, %j", async (settings, estimator, reason) => {
    await expect(runRis({ settings, estimators: [estimator] })).rejects.toThrow(RegExp(`every run.*${reason.source}`));
  });

  it('is refused for an estimator that only steers', async () => {
    const steering = runRis({ procedure: 'ris-steer', settings: { steerBy: 'cascaded-ls' } });
    await expect(steering).rejects.toThrow(/cascaded-ls would fail in every run.*48 elements/);
  });

  it("is refused for a plugin's estimator, by its own check", async () => {
    const plugin = `export default ({ z, defineEstimator, InputError }) => ({
      estimators: {
        mine: defineEstimator({
          inputs: { snapshots: { axes: ['elements', 'snapshots'], summary: 'What each element heard' } },
          settings: z.strictObject({ spacing: z.number() }),
          check({ elements }, { spacing }) {
            throw new InputError({ code: 'MINE', problem: elements + ' elements at ' + spacing, cure: 'Use fewer.' });
          },
          estimate: () => ({}),
        }),
      },
    });`;
    const experiment = { procedure: 'issac', plugins: 'mine.mjs', estimators: ['mine'] };
    const campaign = runExperiment({ rig: rigOf({}), experiment, files: { 'mine.mjs': plugin } });
    await expect(campaign).rejects.toThrow(/mine would fail in every run. 8 elements at 0.5/);
  });
});

it.each(['all', 'metrics'])('a campaign whose every estimate failed says so first, with keep: %s', async (keep) => {
  const singular = { settings: { snapshots: 2 }, keep };
  const textOf = ({ db }) => formatSummary(Log.read(db, (log) => log.summary(1)));
  expect(textOf(await run('issac', {}, 'capon', singular))).toMatch(/^Every estimate failed.*singular/);
  expect(textOf(await run('issac', {}, 'capon', { ...singular, estimators: ['capon', 'ls'] }))).toMatch(/^Campaign/);
});

it('a metric that was asked for and cannot be scored is explained', async () => {
  const campaign = await run('issac', {}, 'ls', { metrics: ['nmse', 'angleErrorDeg'] });
  expect(campaign.warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/angleErrorDeg.*anglesDeg/)]);

  const messages = [];
  const metrics = ['angleErrorDeg', 'toneErrorHz', 'measurements', 'nrmse'];
  await reestimate(1, { db: campaign.db, estimators: ['ls'], metrics, onWarning: (w) => messages.push(w.message) });
  expect(messages.toSorted()).toEqual([
    expect.stringMatching(/^angleErrorDeg.*ls-2.*needs anglesDeg.*has channel/),
    expect.stringMatching(/^measurements.*no estimator/),
    expect.stringMatching(/^toneErrorHz.*true toneHz/),
  ]);
});

it('a transposed result is not scored', () => {
  const channel = complexArray([2, 3], new Float64Array(12).fill(1));
  const labelled = { label: 'mine', estimate: { result: { channel: complexArray([3, 2]) } }, reference: { channel } };
  expect(scoreOne({ name: 'nmse', metric: nmse }, labelled, {})[0].error).toMatch(/shape: \[2, 3\]/);
});

it('angle errors go the short way round the circle', () => {
  const { value } = angleErrorDeg.score({ result: { anglesDeg: [-9] }, reference: { anglesDeg: [350] } });
  expect(value).toBeCloseTo(1, 12);
});

it('every angle metric counts a miss in elevation', () => {
  const [result, reference] = [0, 20].map((elevationDeg) => ({
    anglesDeg: [10],
    directions: [{ azimuthDeg: 10, elevationDeg }],
  }));
  const values = [angleErrorDeg, pathAngleErrorDeg, missRate].map(
    (metric) => [metric.score({ result, reference })].flat()[0].value,
  );
  expect(values).toEqual([expect.closeTo(20, 9), expect.closeTo(20, 9), 1]);
});
