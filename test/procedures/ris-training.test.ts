import { describe, expect, test } from 'vitest';
import { tabulate } from '../../core/arrays.js';
import { npzBytes } from '../support/npy.js';
import { turn } from '../support/ris-model.js';
import { PATH, runRis } from '../support/ris-rig.js';

const STATION = { pose: { positionM: [0.5, 0.25, 2] }, receiver: { synchronized: true } };
const FREE_RUNNING = { station: { receiver: { synchronized: false }, twin: { clockErrorPpm: 2, startSpreadS: 1 } } };
const DIRECT = [{ delaySamples: 0.7, gain: 2 }];
const codesOf = (capture) => capture.state.ris.surface.codes;

function expectPath(found, truth) {
  for (const name of ['delaySamples', 'dopplerHz', 'azimuthDeg', 'elevationDeg']) {
    expect(Math.abs(found[name] - truth[name]), name).toBeLessThan(4 * found.std[name]);
  }
}

describe('with shared clocks', () => {
  test("finds the scene's path, and logs the truth in the same terms", async () => {
    const run = await runRis({ settings: { directLink: 'none' } });
    const [[{ paths }], [truth]] = [run.readResults('zc-sage'), run.readTruths()];
    expect(paths).toHaveLength(1);
    expectPath(paths[0], PATH);
    // Time 0 is the centre of the first symbol.
    const gain = turn(0.25 + (900 * (16 + 128)) / 10e6, 0.8);
    expect(truth.paths[0].gain).toEqual({ re: expect.closeTo(gain.re, 2), im: expect.closeTo(gain.im, 2) });
    expect(run.values('zc-sage', 'surfaceRmse')[0]).toBeLessThan(0.01);
    expect(run.values('zc-sage', 'heldOutNmse')[0]).toBeLessThan(1e-3);
  });

  test('has errors at the bound, and that is the closed form for random states', async () => {
    const run = await runRis({
      settings: { directLink: 'none', heldOutPatterns: 0, symbols: 16 },
      scene: { snrDb: 0 },
      trials: 40,
      keep: 'metrics',
      estimators: ['zc-ml'],
    });
    for (const metric of ['delayRmseSamples', 'dopplerRmseHz', 'azimuthRmseDeg', 'elevationRmseDeg']) {
      const ratio = run.values('zc-ml', metric)[0] / run.values('theory:crb', metric)[0];
      expect(Math.abs(ratio - 1), metric).toBeLessThan(0.35);
    }
    const timeVariance = (272 ** 2 * (16 ** 2 - 1)) / 12;
    const dopplerHz = 10e6 / Math.sqrt(8 * Math.PI ** 2 * 0.8 ** 2 * 16 * 128 * timeVariance);
    expect(run.values('theory:crb', 'dopplerRmseHz')[0] / dopplerHz).toBeCloseTo(1.1, 0.5);
  });

  test('projection follows a moving user where a stale estimate fails', async () => {
    const run = await runRis({
      settings: { scoreAfterSymbols: [5, 10] },
      metrics: ['surfaceRmse'],
      scene: { paths: [{ ...PATH, delaySamples: 2 }] },
    });
    for (const symbols of [5, 10]) {
      const drift = 2 * 0.8 * Math.sin((Math.PI * 900 * symbols * 272) / 10e6);
      expect(run.values(`zc-sage:+${symbols}-stale`, 'surfaceRmse')[0]).toBeCloseTo(drift, 1);
      expect(run.values(`zc-sage:+${symbols}`, 'surfaceRmse')[0]).toBeLessThan(0.01);
    }
  });

  test("takes as many symbols as the rig's rank needs", async () => {
    const settings = { directLink: 'none', expectedPaths: 1 };
    const geometry = { kind: 'line', elements: 4, spacing: 4 };
    const near = { station: { ...STATION, geometry, pose: { positionM: [0, 0, 0.15] } } };
    expect((await runRis({ settings })).readCaptures('training')).toHaveLength(16);
    expect((await runRis({ settings, moreDevices: near })).readCaptures('training').length).toBeLessThan(7);
  });

  test('separates the direct link with the surface off', async () => {
    const run = await runRis({ scene: { directPaths: DIRECT }, metrics: ['directRmse', 'foundRate'] });
    expect(run.readCaptures('training').slice(0, 4).flatMap(codesOf)).toEqual(new Array(4 * 48).fill(4));
    expect(run.values('zc-sage', 'directRmse')[0]).toBeLessThan(0.01);
    expect(run.values('zc-sage', 'foundRate')).toEqual([1]);
  });

  test('separates it by complementary patterns where the surface cannot absorb', async () => {
    const run = await runRis({ scene: { directPaths: DIRECT }, devices: { ris: { surface: { absorbing: false } } } });
    const [first, second] = run.readCaptures('training').map(codesOf);
    expect(second).toEqual(first.map((code) => (code + 2) % 4));
    const [{ paths, directPaths }] = run.readResults('zc-sage');
    expect([paths.length, directPaths.length]).toEqual([1, 1]);
    expectPath(paths[0], PATH);
  });

  test('tells two users apart', async () => {
    const other = { delaySamples: 1.2, dopplerHz: -400, azimuthDeg: -40, elevationDeg: 20 };
    const run = await runRis({
      settings: { user: 1 },
      moreDevices: { other: { transmitter: { powerDbm: -6 } } },
      scene: {
        paths: [
          { ...PATH, user: 'user' },
          { ...other, user: 'other' },
        ],
      },
    });
    const [{ paths }] = run.readResults('zc-sage');
    expect(paths.map(({ user }) => user)).toEqual([0, 1]);
    expectPath(paths[1], other);
    expect(run.values('zc-sage', 'surfaceRmse')[0]).toBeLessThan(0.01);
    // This user is 6 dB down, and the other would leave an error above 1.
    expect(run.values('zc-sage', 'heldOutNmse')[0]).toBeLessThan(4e-3);
  });

  test('drops a transient that the rig did not wait for', async () => {
    const run = await runRis({
      devices: { ris: { twin: { settlingTimeS: 1e-5 } } },
      sweep: { 'settings.discardSamples': [0, 900] },
      estimators: ['zc-ml'],
    });
    const [kept, dropped] = run.values('zc-ml', 'surfaceRmse');
    expect(kept).toBeGreaterThan(0.1);
    expect(dropped).toBeLessThan(0.01);
  });
});

describe('the channel from the surface to the receiver', () => {
  test('comes from the survey, whose error shows', async () => {
    const devices = { station: { twin: { pose: { positionM: [0.6, 0.25, 2] } } } };
    const [{ paths }] = (await runRis({ devices, estimators: ['zc-ml'] })).readResults('zc-ml');
    const sine = (x) => x / Math.hypot(x, 0.25, 2);
    const along = ({ azimuthDeg, elevationDeg }) => turn(azimuthDeg / 360).im * turn(elevationDeg / 360).re;
    expect(along(paths[0]) - along(PATH)).toBeCloseTo(sine(0.6) - sine(0.5), 2);
  });

  test('comes from a file, in place of a wrong survey', async () => {
    const wavelengthM = 299_792_458 / 28e9;
    const risToBs = tabulate([1, 6, 8], (i) => {
      const [x, y] = [0.5 * ((i % 8) - 3.5), 0.4 * (Math.floor(i / 8) - 2.5)].map((part) => part * wavelengthM);
      return turn(-Math.hypot(0.3 - x, y, 0.4) / wavelengthM, Math.sqrt(1 / 48));
    });
    const run = await runRis({
      settings: { risToBs: 'g.npz' },
      files: { 'g.npz': npzBytes({ risToBs }) },
      devices: { station: { twin: { pose: { positionM: [0.3, 0, 0.4] } } } },
    });
    expectPath(run.readResults('zc-sage')[0].paths[0], PATH);
  });
});

describe('with free-running radios', () => {
  const still = { paths: [{ ...PATH, dopplerHz: 0 }], directPaths: DIRECT };

  test('finds the angles, and scores nothing that is relative to the reference', async () => {
    const run = await runRis({
      scene: still,
      devices: { ...FREE_RUNNING, ris: { twin: { stepTimeS: 1e-3, stepJitterS: 5e-4 } } },
    });
    expect(run.values('zc-sage', 'azimuthRmseDeg')[0]).toBeLessThan(0.1);
    expect(run.values('zc-sage', 'heldOutNmse')[0]).toBeLessThan(1e-3);
    expect([...run.values('zc-sage', 'delayRmseSamples'), ...run.values('zc-sage', 'surfaceRmse')]).toEqual([]);
  });

  test('refuses an oscillator that wanders', async () => {
    const devices = { ...FREE_RUNNING, ris: { twin: { stepTimeS: 1e-2 } }, 'station.twin.linewidthHz': 20 };
    await expect(runRis({ scene: still, devices })).rejects.toMatchObject({ code: 'NOT_COHERENT' });
  });

  test('goes on after a run whose pilots were too weak', async () => {
    const run = await runRis({ scene: still, devices: FREE_RUNNING, sweep: { 'scene.snrDb': [-40, 20] } });
    const rows = run.summary.filter(({ metric }) => metric === 'foundRate');
    expect(rows.map(({ failed }) => failed)).toEqual([1, 0]);
    expect(run.warnings.map(({ code }) => code)).toContain('LOCK_LOST');
  });
});

test.each(
  [
    [{ devices: FREE_RUNNING, settings: { tracking: false } }, /would not be coherent/],
    [{ devices: FREE_RUNNING, moreDevices: { other: { transmitter: {} } } }, /cannot keep several users coherent/],
    [{ devices: { ris: { surface: { absorbing: false } } }, settings: { directLink: 'ris-off' } }, /cannot absorb/],
    [{ moreDevices: { station: { ...STATION, pose: { positionM: [0, 0, -1] } } } }, /behind or beside/],
    [{ moreDevices: { station: { receiver: {} } }, scene: { kind: 'multipath' } }, /where "station" stands/],
    [{ settings: { windowSamples: 200 } }, /no room for delays/],
    [{ settings: { maxDelaySamples: 100 } }, /settings.maxDelaySamples/],
    [{ settings: { user: 1 } }, /settings.user/],
    [
      { settings: { risToBs: 'g.npz' }, files: { 'g.npz': npzBytes({ risToBs: tabulate([8, 6], () => turn(0)) }) } },
      /\[1, 6, 8\]/,
    ],
  ].map(([experiment, message]) => [message, experiment]),
)('refuses before measuring: %s', async (message, experiment) => {
  await expect(runRis(experiment)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});
