import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openRig } from '../../controller/open-rig/open-rig.js';
import { energy } from '../../core/elementwise.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { example as exampleFile } from '../support/instruments.js';
import { serveKit, toneOf } from '../support/phaser.js';
import { loopbackRig, RATE_HZ, twoPlutos } from '../support/pluto.js';

const TONE = { procedure: 'record', settings: { transmit: true, samples: 1001 } };
const example = (name, options) => runExperimentFile(projectPath(`examples/${name}.yaml`), options);

async function toneOn(rig) {
  const [{ samples, state }] = (await runExperiment({ rig, experiment: TONE })).readCaptures();
  return { ...toneOf(samples.data), samples, state };
}

describe('a Pluto', () => {
  it.each([-10, -23.4])(
    'sends %d dBm, and hears it through its own leakage with no carrier offset',
    async (powerDbm) => {
      const { samples, turns, state } = await toneOn(loopbackRig({ transmitter: { powerDbm } }));
      expect(samples.shape).toEqual([1, 1001]);
      expect(10 * Math.log10(energy(samples) / 1001)).toBeCloseTo(powerDbm - 40 + 30, 1);
      expect(turns).toBeCloseTo(1 / 4, 4);
      expect(state.pluto.transmitter).toEqual({ on: true, carrierHz: 2.45e9, powerDbm });
    },
  );

  it('shares no crystal with another', async () => {
    const offsetPpm = (1e6 * ((await toneOn(twoPlutos())).turns - 1 / 4) * RATE_HZ) / 2.45e9;
    expect(Math.abs(offsetPpm)).toBeGreaterThan(0.5);
    expect(Math.abs(offsetPpm)).toBeLessThan(20);
  });

  it('receives on two channels', async () => {
    const receiver = { gainDb: 30, geometry: { kind: 'line', elements: 2, spacing: 0.5 } };
    const twin = { leakageDb: -40, chainGainDb: [0, -6] };
    const { samples } = await toneOn(loopbackRig({ receiver, twin }));
    const [first, second] = [0, 2002].map((first) => toneOf(samples.data, { first, samples: 1001 }).amplitude);
    expect(20 * Math.log10(second / first)).toBeCloseTo(-6, 1);
  });

  it('loops a waveform of odd length whole', async () => {
    const rig = await openRig((await serveKit(loopbackRig())).rigPath, { db: join(scratchFolder(), 'beamrig.db') });
    const waveform = { kind: 'complex', shape: [1, 3], data: Float64Array.of(1, 0, 0, 0, 0, 0) };
    await rig.device('pluto').transmit({ waveform });
    const { data } = await rig.device('pluto').capture(3000);
    await rig.close();
    const magnitude = (n) => Math.hypot(data[2 * n], data[2 * n + 1]);
    expect(Math.max(...[0, 1, 2].map(magnitude))).toBeGreaterThan(0.05);
    for (let n = 3; n < 3000; n++) expect(magnitude(n)).toBeCloseTo(magnitude(n % 3), 2);
  });

  it('repeats a run in which its connection broke, since that ended the loop', async () => {
    const experiment = { procedure: 'record', settings: { transmit: true, samples: 64, captures: 40 } };
    const run = await runExperiment({ rig: loopbackRig({ faults: { unplugAt: 200, outageMs: 1 } }), experiment });
    expect(run.warnings.map(({ code }) => code)).toContainEqual(expect.stringMatching(/^LINK_LOST/));
    const levels = run.readCaptures().map(({ samples }) => energy(samples) / 64);
    expect(levels).toEqual(Array(40).fill(expect.closeTo(0.01, 3)));
  });

  it.each([
    [{ carrierHz: 5.5e9 }, /works from 325 MHz to 3.8 GHz.*rangeHz/s],
    [{ carrierHz: 5.5e9, rangeHz: [70e6, 6e9], receiver: { gainDb: 70 } }, /gainDb.*-10 to 62/s],
    [{ transmitter: { powerDbm: 5 } }, /powerDbm.*to 1\b/s],
    [{ twin: { clockErrorPpm: 2 } }, /own transmitter's crystal/],
    [{ receiver: undefined, transmitter: undefined }, /has no role/],
  ])('refuses %j', async (changes, message) => {
    await expect(toneOn(loopbackRig(changes))).rejects.toThrow(message);
  });

  it('refuses a power at which the peaks of a waveform would clip', async () => {
    const set = { 'devices.sender.transmitter.powerDbm': 0, trials: 1 };
    const { status, warnings } = await example('pluto-link', { set }).catch((error) => ({ warnings: [error] }));
    expect(status).not.toBe('done');
    expect(warnings.map(({ message }) => message).join()).toMatch(
      /cannot send this waveform at 0 dBm: its peaks allow/,
    );
  });
});

describe('the examples', () => {
  it('steer the Open Source RIS by 10 dB or more, with the same bytes in memory and over real links', async () => {
    const set = { trials: 1 };
    const inMemory = await example('pluto-ris', { set });
    expect(inMemory.values('zc-sage', 'gainDb')[0]).toBeGreaterThan(10);
    expect(inMemory.values('zc-sage', 'lossDb')[0]).toBeLessThan(1.5);
    const { rigPath } = await serveKit(projectPath('examples/rigs/pluto-ris.yaml'));
    expect((await example('pluto-ris', { set, rig: rigPath })).capturesSha256).toBe(inMemory.capturesSha256);
  });

  it('send data between two Plutos, with the EVM of the link budget', async () => {
    const { values } = await example('pluto-link', { set: { trials: 1 } });
    const pathLossDb = 20 * Math.log10((4 * Math.PI * 3 * 2.45e9) / 299_792_458);
    expect(values('qam', 'ber')).toEqual([0]);
    expect(Math.abs(values('qam', 'evmDb')[0] + (-10 - pathLossDb + 85 + 3.01))).toBeLessThan(1);
  });
});

it.each([1, 2])(
  'searches a surface with %d Pluto(s) and no meter, to near the best of the true channel',
  async (count) => {
    const rig = exampleFile('rigs/pluto-ris');
    if (count === 2) {
      const { transmitter, source, twin, ...listener } = rig.devices.pluto;
      rig.devices.pluto = { ...listener, twin: { ...twin, leakageDb: undefined, clockErrorPpm: 5 } };
      rig.devices.sender = { driver: 'pluto', rangeHz: listener.rangeHz, transmitter, ...source };
    }
    const settings = { method: 'greedy-element', measurements: 400, baselineReadings: 16, snapshots: 256 };
    const run = await runExperiment({ rig, experiment: { procedure: 'surface-search', settings } });
    expect(run.values('measured', 'gainDb')[0]).toBeGreaterThan(10);
    expect(run.values('measured', 'lossDb')[0]).toBeLessThan(1);
  },
);

it('refuses ris-steer between two Plutos, and names surface-search', async () => {
  const rig = twoPlutos();
  rig.devices.ris = { geometry: { kind: 'planar', rows: 4, columns: 4, spacing: 0.5 }, surface: {} };
  await expect(runExperiment({ rig, experiment: { procedure: 'ris-steer' } })).rejects.toThrow(
    /no reference with the transmitter "sender".*surface-search/s,
  );
});

it('stops ris-steer on a Pluto whose phase does not hold', async () => {
  const set = { trials: 1, 'devices.pluto.twin.linewidthHz': 5, 'settings.symbols': 8, 'settings.heldOutPatterns': 1 };
  const { status, warnings } = await example('pluto-ris', { set }).catch((error) => ({ warnings: [error] }));
  expect(status).not.toBe('done');
  expect(warnings.map(({ message }) => message).join()).toMatch(/reference state changed.*surface-search/s);
});
