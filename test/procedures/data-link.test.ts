import { expect, test } from 'vitest';
import { Log } from '../../db/log.js';
import { chartOf } from '../../dashboard/charts/plot.js';
import { runView } from '../../dashboard/views/run.js';
import { projectPath } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { PATH, PILOT, RIG } from '../support/ris-rig.js';

const EXAMPLE = projectPath('examples/data-link.yaml');
/** The share of the power that rounding to four phases keeps. */
const ROUNDING = (Math.sin(Math.PI / 4) / (Math.PI / 4)) ** 2;
const dB = (power) => 10 * Math.log10(power);
const line = (elements) => ({ kind: 'line', elements, spacing: 0.5 });

/** One point of the example. Its SNR is per symbol. */
const runExample = (modulation, snrDb, set) =>
  runExperimentFile(EXAMPLE, { set: { 'settings.modulation': modulation, 'scene.snrDb': snrDb - dB(2), ...set } });

function runLink({ user = {}, array = {}, scene, ...experiment }) {
  const devices = { array: { receiver: { synchronized: true }, ...array }, user: { transmitter: {}, ...user } };
  const rig = { carrierHz: 28e9, devices, scene: { paths: [{ angleDeg: 0 }], snrDb: 0, ...scene } };
  return runExperiment({ rig, experiment: { procedure: 'data-link', seed: 1, ...experiment } });
}

function expectEvm(run, snrDb, { estimator = 'qam', link = 'link', within = 0.05 } = {}) {
  const [theory] = run.values(`theory:${link}`, 'evmDb');
  expect(Math.abs(theory + snrDb)).toBeLessThan(within);
  expect(Math.abs(run.values(estimator, 'evmDb')[0] - theory)).toBeLessThan(0.4);
}

test.each([
  ['qpsk', 10, 2, 7.83e-4],
  ['16-qam', 16, 4, 1.79e-3],
  ['64-qam', 22, 6, 1.75e-3],
])('%s between free-running radios meets its closed forms at %d dB', async (modulation, snrDb, bits, ber) => {
  const run = await runExample(modulation, snrDb, { trials: 4, 'settings.frames': 4 });
  expect(Math.abs(run.values('qam', 'ber')[0] - ber)).toBeLessThan(4 * Math.sqrt(ber / (16 * 1860 * bits)));
  expect(run.values('theory:link', 'ber')[0] / ber).toBeCloseTo(1, 2);
  expectEvm(run, snrDb);
  const entropy = -ber * Math.log2(ber) - (1 - ber) * Math.log2(1 - ber);
  expect(run.values('qam', 'spectralEfficiency')[0]).toBeCloseTo(((bits * 1860) / 2048 / 1.3) * (1 - entropy), 1);
  expect(run.values('theory:bound', 'spectralEfficiency')[0]).toBeCloseTo(Math.log2(1 + 10 ** (snrDb / 10)), 6);
  expect(run.readResults('qam')[0].carrierOffsetHz / -56e3).toBeCloseTo(1, 3);
});

test('follows a linewidth of 100 Hz to an EVM under −19 dB at 20 dB, and shows the constellation', async () => {
  const run = await runExample('16-qam', 20, { trials: 4, 'devices.listener.twin.linewidthHz': 100 });
  expect(run.values('qam', 'evmDb')[0]).toBeLessThan(-19);
  expect(Log.read(run.db, (log) => runView(log, 1, 0)).charts).toEqual([{ kind: 'constellation', run: 1 }]);
  const { series } = await chartOf([1], { db: run.db, kind: 'constellation' });
  const [received, sent] = series.map(({ data }) => data);
  expect(new Set(sent.map(({ x }) => Math.round(x * Math.sqrt(10))))).toEqual(new Set([-3, -1, 1, 3]));
  const misses = received.map(({ x, y }) => Math.min(...sent.map((point) => Math.hypot(point.x - x, point.y - y))));
  expect(Math.hypot(...misses) / Math.sqrt(misses.length)).toBeCloseTo(0.1, 1);
});

test('counts a frame that is not found as lost data', async () => {
  const run = await runExample('qpsk', -20, { trials: 1 });
  expect(['evmDb', 'ber', 'spectralEfficiency'].map((metric) => run.values('qam', metric)[0])).toEqual([0, 0.5, 0]);
  expect(run.warnings.map(({ code }) => code).join()).toMatch('FRAME_LOST');
});

test('combines the antennas of a digital array', async () => {
  expectEvm(await runLink({ array: { geometry: line(8) }, scene: { paths: [{ angleDeg: 25 }] } }), dB(2 * 8));
});

test.each([
  ['full', 1],
  ['subarrays', 2],
])('gains both arrays after beam-training, with %s chains', async (architecture, powers) => {
  const beamformer = { chains: 2, architecture };
  const angleOf = (sine) => (Math.asin(sine) * 180) / Math.PI;
  const run = await runLink({
    array: { geometry: line(16), beamformer },
    user: { geometry: line(8), beamformer },
    scene: { snrDb: -5, paths: [{ angleDeg: angleOf(5 / 16), departureDeg: angleOf(-3 / 8) }] },
    settings: { training: 'beam-training' },
  });
  // Each subarray radiates the nominal power.
  expectEvm(run, dB(2 * 16 * 8 * powers) - 5);
});

test("ranks ISSAC's beam above that of least squares, and near the matched filter", async () => {
  const run = await runLink({
    array: { geometry: line(32), beamformer: { chains: 4 } },
    scene: { snrDb: -8, paths: [{ angleDeg: 0 }, { angleDeg: 30 }] },
    settings: {
      training: { procedure: 'issac', pilotLength: 4, heldOutBeams: 0, steerBy: { use: 'issac', sources: 2 } },
    },
    estimators: ['issac', 'ls'].map((label) => ({ use: 'qam', label })),
    trials: 4,
  });
  // The two paths are orthogonal. Least squares keeps about s / (1 + s) of the power, at a pilot SNR s of each element.
  const [matchedDb, pilotSnr] = [dB(2 * 32 * 2) - 8, 4 * 2 * 10 ** -0.8];
  expectEvm(run, matchedDb, { estimator: 'issac', link: 'issac', within: 0.4 });
  expectEvm(run, matchedDb + dB(pilotSnr / (1 + pilotSnr)), { estimator: 'ls', link: 'ls', within: 0.8 });
  const [issac, ls] = ['issac', 'ls'].map((label) => run.values(label, 'spectralEfficiency')[0]);
  expect(issac).toBeGreaterThan(ls + 0.2);
});

test("gains what 48 two-bit elements can, through ris-steer's pattern", async () => {
  const run = await runExperiment({
    rig: { ...RIG, scene: { ...RIG.scene, snrDb: 0, paths: [{ ...PATH, dopplerHz: 0 }] } },
    experiment: { procedure: 'data-link', seed: 1, settings: { training: { procedure: 'ris-steer', ...PILOT } } },
  });
  expectEvm(run, dB(2 * 48 * PATH.gain ** 2 * ROUNDING), { link: 'zc-sage', within: 0.4 });
});

test("sends through surface-search's pattern", async () => {
  const { station, ...others } = RIG.devices;
  const run = await runExperiment({
    rig: {
      ...RIG,
      devices: { ...others, station: { ...station, meter: {} } },
      scene: { ...RIG.scene, snrDb: 0, paths: [{ ...PATH, dopplerHz: 0 }] },
    },
    experiment: {
      procedure: 'data-link',
      seed: 1,
      settings: { training: { procedure: 'surface-search', method: 'greedy-element', measurements: 600 } },
    },
  });
  expectEvm(run, dB(2 * 48 * PATH.gain ** 2 * ROUNDING), { within: 1 });
});

test.each([
  [{ settings: { frameSymbols: 512 } }, /settings\.frameSymbols.*fewer than 64 pilots.*1088/s],
  [{ settings: { training: 'issac' }, array: { geometry: line(8) } }, /settings\.training\.procedure.*digital array/s],
  [
    {
      settings: { training: { procedure: 'beam-training', measurements: 3 } },
      array: { geometry: line(8), beamformer: {} },
    },
    /settings\.training\.measurements.*at least 8/s,
  ],
  [
    { settings: { training: { procedure: 'beam-training', levelDb: 9 } }, user: { limits: { powerDbm: 5 } } },
    /settings\.training\.levelDb.*allows/s,
  ],
])('refuses %j in planning', async (experiment, message) => {
  await expect(runLink(experiment)).rejects.toThrow(message);
});

test('refuses in planning an estimator that its training could not feed', async () => {
  const training = { procedure: 'ris-steer', ...PILOT, steerBy: 'cascaded-ls' };
  const run = runExperiment({ rig: RIG, experiment: { procedure: 'data-link', settings: { training } } });
  await expect(run).rejects.toThrow(/cascaded-ls would fail in every run.*48 elements/);
});
