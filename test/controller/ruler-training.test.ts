import { expect, it } from 'vitest';
import { planCampaign } from '../../controller/campaigns/planning/plan.js';
import { reestimate } from '../../controller/analysis/reestimating/reestimate.js';
import { Random } from '../../core/signal/random.js';
import { projectPath } from '../support/cli.js';
import { runDownlink } from '../support/downlink.js';
import { runExperimentFile } from '../support/experiments.js';
import { expectAgreement, rowOf } from '../support/intervals.js';

const found = { grid: 61, paths: 2 };
const EXPERIMENT = {
  settings: { blocks: 40 },
  estimators: [
    { use: 'covariance', ...found },
    { use: 'wideband-channel', label: 'dg', delayGrid: 29, ...found },
  ],
  metrics: ['nmse', 'beamEfficiency', 'heldOutNmse', 'covarianceNmse'],
};
const valueOf = (run, estimator, metric) => run.values(estimator, metric)[0];

it.each([
  ['a table', {}],
  ['steps', { 'devices.array.beamformer.tableStates': 0 }],
  ['steps, where the shifters settle too slowly for the prefix', { 'devices.array.beamformer.settleS': 1.1e-8 }],
  ['an odd count of subcarriers', { 'settings.subcarriers': 11 }],
  ['a Singer ruler', { 'settings.ruler': { kind: 'singer', prime: 2 } }],
  [
    'shuffled cables, three chains, another power and a converter',
    {
      'devices.array.wiring': [5, 1, 2, 3, 4, 0, 6, 7, 15, 9, 10, 11, 12, 13, 14, 8],
      'devices.array.beamformer.chains': 3,
      'devices.array.transmitter.powerDbm': 20,
      'devices.user.receiver': { synchronized: true, adcBits: 16, gainDb: -24 },
    },
  ],
])('finds the paths and the whole channel with %s', async (_, set) => {
  const run = await runDownlink(set, EXPERIMENT);
  const [{ anglesDeg, delaysSamples }] = run.readResults('dg');
  expect(anglesDeg).toEqual([expect.closeTo(-20), expect.closeTo(10)]);
  expect(delaysSamples).toEqual([expect.closeTo(1.5), expect.closeTo(4.25)]);
  expect(valueOf(run, 'dg', 'nmse')).toBeLessThan(1e-6);
  expect(valueOf(run, 'dg', 'beamEfficiency')).toBeCloseTo(1, 6);
  expect(valueOf(run, 'dg', 'heldOutNmse')).toBeLessThan(1e-5);
  expect(run.warnings).toEqual([]);
});

it("has the covariance's error of the sample powers, 1 / blocks", async () => {
  const estimators = [{ use: 'covariance-genie', label: 'genie', data: 'known' }];
  const run = await runDownlink({ trials: 400, 'settings.blocks': 10, keep: 'metrics' }, { ...EXPERIMENT, estimators });
  expectAgreement(rowOf(run, 'genie', 'covarianceNmse'), 1 / 10, 0.15);
});

it('gives an estimator the same true paths when it is run again on the log', async () => {
  const estimators = [{ use: 'wideband-channel', label: 'told', data: 'known' }];
  const run = await runDownlink({ 'settings.blocks': 5 }, { ...EXPERIMENT, estimators });
  await reestimate(1, { db: run.db, estimators: ['told'], label: 'again' });
  expect(run.readResults('again')).toEqual(run.readResults('told'));
});

it('measures the noise, adds the error of feedback, and scores held-out elements at that floor', async () => {
  const heardPower = (run) => {
    const [{ channel }] = run.readTruths();
    return 0.1 + channel.data.reduce((sum, part) => sum + part * part, 0) / (channel.data.length / 2);
  };
  const set = { 'scene.snrDb': 10, 'settings.scoredBlocks': 40 };
  const exact = await runDownlink(set, EXPERIMENT);
  expect(exact.readResults('dg')[0].effectiveNoisePower / 0.1).toBeCloseTo(1, 1);
  const power = heardPower(exact);
  // 40 × 16 × 4 held-out samples give 2% a deviation. Fitting 2 gains to 7 × 16 samples a block adds 2% more noise.
  expect(Math.abs(valueOf(exact, 'dg', 'heldOutNmse') / (0.1 / power) - 1.02)).toBeLessThan(3.3 * 0.02);

  // The quantiser follows the running mean of the fading, which differs from its final mean by 0.75 / √400 a deviation.
  const long = { 'settings.blocks': 400, 'settings.scoredBlocks': 400, 'devices.user.receiver.feedbackBits': 1 };
  const coarse = await runDownlink({ ...set, ...long }, EXPERIMENT);
  const expected = 0.1 + (heardPower(coarse) * 0.3634) / 0.6366;
  expect(Math.abs(coarse.readResults('dg')[0].effectiveNoisePower / expected - 1)).toBeLessThan(3.3 * 0.0375);
  expect(valueOf(coarse, 'dg', 'beamEfficiency')).toBeGreaterThan(0.95);
});

it('takes away what cancelled elements leak, given null symbols', async () => {
  const sweep = { 'settings.nullSymbols': [0, 1] };
  const run = await runDownlink({ 'devices.array.twin.shifterGainErrorDb': 0.5 }, { ...EXPERIMENT, sweep });
  const [leaky, cured] = run.values('dg', 'heldOutNmse');
  // A shifter's variance v leaks 8 v from 16 elements. What is left is v / 2, in the few weights that send.
  expect(cured).toBeLessThan(2 * ((0.5 * Math.LN10) / 20) ** 2);
  expect(leaky).toBeGreaterThan(3 * cured);
});

it('sends new marks in each block for dcomp', async () => {
  const estimators = [{ use: 'wideband-channel', label: 'dg', identifyBy: 'dcomp', delayGrid: 29, ...found }];
  const run = await runDownlink({ 'settings.redrawMarks': true }, { ...EXPERIMENT, estimators });
  const tables = run.readCaptures('training').map(({ state }) => JSON.stringify(state.array.beamformer.table));
  expect(new Set(tables).size).toBe(40);
  expect(valueOf(run, 'dg', 'nmse')).toBeLessThan(1e-6);
  expect(valueOf(run, 'dg', 'heldOutNmse')).toBeLessThan(1e-5);
});

it('fails a run whose steps outlast the interval', async () => {
  const { procedure, points } = await planCampaign(projectPath('examples/papers/wideband-covariance/fig7.yaml'), {
    set: { 'devices.array.beamformer.tableStates': 0, 'scene.snrDb': 0 },
  });
  let steps = 0;
  const slowCapture = () => ({
    device: 'user',
    timeS: 1e-3 * steps++,
    state: { user: { receiver: { sampleRateHz: 1e6 } } },
  });
  const run = { random: new Random([]), transmit: async () => {}, sequence: async (_, all) => all.map(slowCapture) };
  await expect(procedure.measure(run, points[0].setup)).rejects.toThrow(/took 28024 samples, but blockSamples is 8192/);
});

it("gives the bounds of NumPy's singular values in the paper's Fig. 2", async () => {
  const set = { 'devices.array.geometry.elements': 50, 'estimators.training-rank.grid': [100, 200, 400, 800] };
  const run = await runExperimentFile(projectPath('examples/papers/wideband-covariance/fig2.yaml'), { set });
  expect(run.values('training-rank', 'kruskalBound')).toEqual([6, 4, 3, 3]);
});

it.each([
  [{ 'devices.array.beamformer.chains': 1 }, /two transmitting chains/],
  [{ 'devices.array.beamformer.architecture': 'subarrays' }, /each reach every element/],
  [{ 'devices.user.geometry': { kind: 'line', elements: 2, spacing: 0.5 } }, /a user with one antenna/],
  [{ 'devices.user.receiver.synchronized': false }, /phase and timing/],
  [{ 'settings.blockSamples': 200 }, /11 symbols of a block take 264 samples/],
  [{ 'settings.ruler.count': 5 }, /settings\.ruler\.count is 5, fewer/],
  [{ 'settings.ruler': { kind: 'singer', prime: 4 } }, /settings\.ruler\.prime is 4, which is not a prime/],
])('refuses %j', (set, message) => expect(runDownlink(set)).rejects.toThrow(message));
