import { describe, expect, it } from 'vitest';
import { complexArray, tabulate } from '../../core/arrays.js';
import { runEstimator } from '../../estimators/estimator.js';
import { issacTone } from '../../estimators/tone/issac-tone.js';
import { projectPath } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { CARRIER_HZ, phaserRig } from '../support/phaser.js';

const PATHS = [
  { angleDeg: -25, gainDb: -6, phaseDeg: 100 },
  { angleDeg: 12, phaseDeg: 40 },
];
const experiment = { procedure: 'issac-tone', settings: { snapshots: 128 } };
const onPhaser = (changes) => runExperiment({ rig: phaserRig(changes), experiment });

function expectPaths({ anglesDeg, relativeGains }) {
  const weaker = 10 ** (-6 / 20);
  expect(anglesDeg).toEqual([expect.closeTo(-25, 1), expect.closeTo(12, 1)]);
  expect([...relativeGains.data]).toEqual(
    [weaker / 2, (weaker * Math.sqrt(3)) / 2, 1, 0].map((part) => expect.closeTo(part, 2)),
  );
}

describe('issac-tone', () => {
  it('finds a tone below the carrier under a stronger DC offset, and its paths', async () => {
    const frequencyHz = CARRIER_HZ - 1_234_567;
    const scene = { paths: PATHS, beacon: { frequencyHz, powerDbm: -10 } };
    const campaign = await onPhaser({ scene, pluto: { twin: { dcOffsetDbfs: -15 } } });
    const [result] = campaign.readResults('issac-tone');
    expectPaths(result);
    expect(Math.abs(result.toneHz - frequencyHz)).toBeLessThan(1000);
    expect(result.warnings).toEqual([]);
    expect(campaign.values('issac-tone', 'relativeGainErrorDb')[0]).toBeLessThan(0.05);
  });

  it('holds a reference on a fully connected array, whose oscillator wanders far between steps', async () => {
    const array = {
      geometry: { kind: 'line', elements: 12, spacing: 0.5 },
      beamformer: { chains: 3, settleS: 1 },
      receiver: {},
      twin: { linewidthHz: 100, carrierOffsetHz: 3e4 },
    };
    const rig = { carrierHz: 28e9, devices: { array, user: { transmitter: {} } }, scene: { snrDb: 60, paths: PATHS } };
    expectPaths((await runExperiment({ rig, experiment })).readResults('issac-tone')[0]);
  });

  it("scores the example, with its board's errors, against the truth", async () => {
    const { values } = await runExperimentFile(projectPath('examples/phaser-issac.yaml'), { set: { trials: 2 } });
    expect(values('issac-tone', 'anglesFound')).toEqual([2]);
    expect(values('issac-tone', 'pathAngleErrorDeg')[0]).toBeLessThan(1);
    expect(values('issac-tone', 'relativeGainErrorDb')[0]).toBeLessThan(0.5);
    expect(values('issac-tone', 'relativePhaseErrorDeg')[0]).toBeLessThan(10);
    expect(values('issac-tone', 'toneErrorHz')[0]).toBeLessThan(30e6 / 1024 / 10);
  });

  it('gives no paths where the tone is out of band', async () => {
    const campaign = await onPhaser({ scene: { snrDb: 10, beacon: { frequencyHz: CARRIER_HZ + 3e6 } } });
    expect(campaign.query('SELECT error FROM estimates')[0].error).toMatch(/holds no tone/);
  });

  it('warns where the paths do not explain what an uncalibrated board heard', async () => {
    const campaign = await onPhaser({ phaser: { twin: { phaseErrorDeg: 60 } } });
    expect(campaign.readResults('issac-tone')[0].warnings.map(({ code }) => code)).toContain('POOR_FIT');
  });

  it('refuses steps that nothing links', () => {
    const combiners = complexArray([2, 4, 2]);
    for (let element = 0; element < 4; element++)
      combiners.data[2 * (8 * (element >> 1) + 2 * element + (element & 1))] = 1;
    const sweep = tabulate([2, 2, 64], (n) => ({ re: Math.cos(n), im: Math.sin(n) }));
    expect(() => runEstimator(issacTone, { sweep, combiners })).toThrow(/cannot be linked/);
  });

  it('is refused on one chain', async () => {
    const array = { geometry: { kind: 'line', elements: 8, spacing: 0.5 }, beamformer: {}, receiver: {} };
    const running = runExperiment({ rig: { carrierHz: 28e9, devices: { array } }, experiment });
    await expect(running).rejects.toThrow(/no phase reference/);
  });
});

describe('a procedure that needs more than it has', () => {
  it('refuses ls without its baseline', async () => {
    const running = runExperimentFile(projectPath('examples/first-sweep.yaml'), {
      set: { 'settings.baselinePilotLength': 0 },
    });
    await expect(running).rejects.toMatchObject({
      name: 'InputError',
      cure: expect.stringMatching(/baselinePilotLength/),
    });
  });

  it('refuses to track a surface with a receiver that has no timestamps', async () => {
    const rig = phaserRig();
    rig.devices.ris = { geometry: { kind: 'planar', rows: 2, columns: 2, spacing: 0.5 }, surface: {} };
    rig.devices.user = { transmitter: {} };
    await expect(runExperiment({ rig, experiment: { procedure: 'ris-training' } })).rejects.toThrow(
      /needs the time of each capture/,
    );
  });
});
