import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { dryRun } from '../../controller/campaigns/dry-run/dry-run.js';
import { beamrig, scratchFolder } from '../support/cli.js';
import { runExperiment } from '../support/experiments.js';

/** Opening this link fails, so whatever succeeds or is refused as input has not tried. */
const unplugged = (baudRate = 115_200) => ({ kind: 'serial', path: join(scratchFolder(), 'no-port'), baudRate });

const arrayRig = (array = {}, user = {}) => ({
  carrierHz: 5.8e9,
  devices: {
    array: {
      geometry: { kind: 'line', elements: 8, spacing: 0.5 },
      beamformer: { phaseBits: 4 },
      receiver: { adcBits: 12, gainDb: -30, synchronized: true },
      ...array,
    },
    user: { transmitter: { powerDbm: 0 }, ...user },
  },
  scene: { paths: [{ angleDeg: 0 }], snrDb: 60 },
});

const tableRig = (table = {}) => ({
  carrierHz: 5.8e9,
  devices: {
    analyser: { meter: { quantity: 's21', spanHz: 100e6, points: 11, bandwidthHz: 100 } },
    table: { positioner: { azimuthDeg: [-90, 90], speedDegPerS: 2, settleS: 0.5 }, ...table },
  },
});

const folderOf = (rig, experiment) =>
  scratchFolder({ 'rig.yaml': stringify(rig), 'run.yaml': stringify({ rig: 'rig.yaml', ...experiment }) });
const forecast = (rig, experiment) => dryRun(join(folderOf(rig, experiment), 'run.yaml'));

describe('limits', () => {
  const limits = { powerDbm: 10, frequencyHz: [5.725e9, 5.875e9] };

  it('refuses a sweep whose last point is past an end stop, before any link is opened', async () => {
    const sweep = { 'settings.azimuthDeg': [0, 45, 95] };
    const cwd = folderOf(tableRig({ link: unplugged() }), { procedure: 'pattern-cut', sweep });
    const { status, stderr } = await beamrig(['run', 'run.yaml'], { cwd });
    expect(status).toBe(2);
    expect(stderr).toMatch(/settings\.azimuthDeg is 95.*-90 to 90/s);
    expect(existsSync(join(cwd, 'beamrig.db'))).toBe(false);
  });

  it('fails the run in which a positioner stops short', async () => {
    const experiment = { procedure: 'pattern-cut', sweep: { 'settings.azimuthDeg': [0, 45] }, onFailure: 'continue' };
    const { query } = await runExperiment({ rig: tableRig({ twin: { stallDeg: 30 } }), experiment });
    expect(query('SELECT status FROM runs ORDER BY point')).toEqual([{ status: 'done' }, { status: 'failed' }]);
  });

  it.each([
    ['settings.levelDb', [0, 12], /settings\.levelDb takes "user" to 12 dBm.*limits\.powerDbm allows at most 10 dBm/],
    ['devices.user.transmitter.powerDbm', [0, 11], /transmitter\.powerDbm takes "user" to 11 dBm/],
    ['settings.carrierHz', [5.8e9, 5.9e9], /settings\.carrierHz takes "user" to 5.9 GHz.*5.725 GHz to 5.875 GHz/],
  ])('checks every value of %s first', async (key, values, message) => {
    const rig = arrayRig({}, { limits, link: unplugged() });
    const refusal = runExperiment({ rig, experiment: { procedure: 'beam-sweep', sweep: { [key]: values } } });
    await expect(refusal).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });

  it("counts the ends of an analyser's span, which no setting shows", async () => {
    const rig = tableRig();
    rig.devices.analyser.limits = { frequencyHz: [5.76e9, 6e9] };
    await expect(forecast(rig, { procedure: 'pattern-cut' })).rejects.toThrow(/5.75 GHz to 5.85 GHz/);
  });

  it('stops a plugin that works out too high a power as it goes', async () => {
    const plugin = `export default ({ z, tabulate }) => ({ procedures: { loud: {
      settings: z.strictObject({}), defaults: { estimators: [], metrics: [] },
      prepare: ({ roles }) => ({ transmitter: roles.one('transmitter') }),
      provides: () => ({ nothing: [] }), assemble: () => ({}),
      measure: (run, { transmitter }) => run.transmit(transmitter, tabulate([1, 1], () => ({ re: 1, im: 0 })), 20),
    } } });`;
    const experiment = { procedure: 'loud', plugins: 'loud.mjs' };
    const run = runExperiment({ rig: arrayRig({}, { limits }), experiment, files: { 'loud.mjs': plugin } });
    await expect(run).rejects.toMatchObject({ code: 'LIMIT', message: expect.stringContaining('not set to 20 dBm') });
  });
});

describe('units', () => {
  it('gives dBm only where the receiver is calibrated, whatever its gain', async () => {
    const experiment = { procedure: 'beam-sweep', sweep: { 'devices.array.receiver.gainDb': [-30, -20] } };
    const plain = await runExperiment({ rig: arrayRig(), experiment });
    expect(plain.values('best-beam', 'bestPowerDbm')).toEqual([]);
    const { values } = await runExperiment({ rig: arrayRig({ fullScaleDbm: -7 }), experiment });
    const arrayGainDb = 10 * Math.log10(8);
    expect(values('best-beam', 'bestPowerDbm')).toEqual([0, 1].map(() => expect.closeTo(arrayGainDb - 7, 1)));
  });
});

describe('a dry run', () => {
  const sweeps = { procedure: 'beam-sweep', settings: { codebook: 'dft', snapshots: 1000 } };

  it('prints the expected bytes and time with no link and no log', async () => {
    const rig = arrayRig({ link: unplugged(9600), beamformer: { phaseBits: 4, settleS: 2 } });
    const cwd = folderOf(rig, { ...sweeps, trials: 500 });
    const { status, stdout } = await beamrig(['run', 'run.yaml', '--dry-run', '--json'], { cwd });
    expect(status).toBe(0);
    const { durations, ...figures } = JSON.parse(stdout);
    expect(figures).toMatchObject({ source: 'mixed', runs: 500, captures: 4000, captureBytes: 4000 * 4000 });
    expect(durations.settlingS).toBeCloseTo(4000 * 2);
    expect(durations.capturingS).toBeCloseTo(4000 * 1e-3);
    const overSamplesAlone = durations.transferS / ((4000 * 4000 * 10) / 9600);
    expect(overSamplesAlone).toBeGreaterThan(1);
    expect(overSamplesAlone).toBeLessThan(1.1);
    expect(existsSync(join(cwd, 'beamrig.db'))).toBe(false);
  });

  it('counts moves from where the last run left the positioner', async () => {
    const sweep = { 'settings.azimuthDeg': Array.from({ length: 81 }, (_, step) => step) };
    const experiment = { procedure: 'pattern-cut', settings: { approachDeg: 0 }, sweep };
    const { durations, runsTried } = await forecast(tableRig({ link: unplugged() }), experiment);
    expect(runsTried).toBeLessThan(20);
    expect(Math.abs(durations.movingS - 80 / 2)).toBeLessThan(2.1);
    expect(durations.capturingS).toBeCloseTo((81 * 11) / 100);
  });

  it('extrapolates a stream that would last all night', async () => {
    const experiment = { procedure: 'record', settings: { captures: 10_000_000, samples: 1000 } };
    const { captureBytes, durations } = await forecast(arrayRig(), experiment);
    expect(captureBytes).toBe(4e10);
    expect(durations.capturingS).toBeCloseTo(1e4);
  });

  it('comes within 10% of what the log really grows by', async () => {
    const [rig, experiment] = [arrayRig(), { ...sweeps, trials: 30 }];
    const { db } = await runExperiment({ rig, experiment: sweeps });
    const before = statSync(db).size;
    await runExperiment({ rig, experiment, db });
    const { bytes } = await forecast(rig, experiment);
    expect(Math.abs(bytes / (statSync(db).size - before) - 1)).toBeLessThan(0.1);
  });

  it('refuses what the hardware would', async () => {
    const rig = arrayRig({ link: unplugged() });
    await expect(forecast(rig, { ...sweeps, keep: 'metrics' })).rejects.toThrow(/real hardware/);
  });

  it.each(['beam-sweep', 'issac', 'calibrate'])(
    'refuses a capture of %s that the log cannot hold',
    async (procedure) => {
      const refusal = forecast(arrayRig(), { procedure, settings: { snapshots: 1e8 } });
      await expect(refusal).rejects.toThrow(/settings\.snapshots asks "array" for a capture of 400000000 bytes/);
    },
  );
});
