import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { exportCampaign } from '../../controller/analysis/export.js';
import { estimateFile } from '../../controller/analysis/recordings/estimate-file.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { chartOf } from '../../dashboard/charts/plot.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { npyBytes } from '../support/npy.js';

const circle = { kind: 'circle', elements: 8, radius: 0.6 };
const hybrid = { beamformer: { chains: 2, phaseBits: 8 }, receiver: { synchronized: true } };
const paths = [
  { from: 'first', angleDeg: -120.3, elevationDeg: 30.4 },
  { from: 'second', angleDeg: 25.6, elevationDeg: 45.2 },
];

function findDirections({ array = { receiver: {} }, geometry = circle, scene, ...experiment } = {}) {
  const devices = { array: { geometry, ...array }, first: { transmitter: {} }, second: { transmitter: {} } };
  return runExperiment({
    rig: { carrierHz: 2.4e9, devices, scene: { snrDb: 40, paths, ...scene } },
    experiment: { procedure: 'find-directions', ...experiment },
  });
}

describe('find-directions', () => {
  it.each([
    ['digital', undefined],
    ['hybrid', hybrid],
  ])('finds two transmitters round a %s circle', async (_, array) => {
    const campaign = await findDirections({ array });
    expect(campaign.values('music', 'directionErrorDeg')[0]).toBeLessThan(0.03);
    expect(campaign.values('music', 'anglesFound')).toEqual([2]);
    expect(campaign.warnings).toEqual([]);
  });

  it('logs the closed-form bound of one source on a circle', async () => {
    const campaign = await findDirections({ scene: { snrDb: 0, paths: [paths[0]] } });
    // Across the direction and along it, a circle's phase slopes are cos el and sin el of the same.
    const variance = (1 + 1 / 8) / (2 * 200 * 4 * (2 * Math.PI * 0.6) ** 2);
    const bound = (180 / Math.PI) * Math.sqrt(variance * (1 + 1 / Math.sin((30.4 * Math.PI) / 180) ** 2));
    expect(campaign.values('theory:crb', 'directionErrorDeg')[0]).toBeCloseTo(bound, 6);
  });

  it('is drawn as a map and as a compass, with the truth where the peaks are', async () => {
    const { db } = await findDirections({ scene: { paths: [paths[0]] } });
    const { x, y, cells, marks } = await chartOf(db, ['latest'], { kind: 'map' });
    const row = cells.findIndex((levels) => levels.includes(0));
    expect([x.values[cells[row].indexOf(0)], y.values[row]]).toEqual([-120, 30]);
    expect(marks[0].at).toEqual([[-120.3, 30.4]]);
    expect(await chartOf(db, ['latest'], { kind: 'compass' })).toMatchObject({
      form: 'polar',
      rules: { at: [-120.3] },
    });
  });

  it('refuses in planning an estimator that the geometry rules out', async () => {
    await expect(findDirections({ estimators: ['esprit'] })).rejects.toThrow(/every run.*line or planar/s);
  });

  it('refuses a path from a device that the rig lacks', async () => {
    await expect(findDirections({ scene: { paths: [{ from: 'frist', angleDeg: 0 }] } })).rejects.toThrow(/"first"/);
  });

  it('gives snapshots that estimate reads with the geometry of the rig', async () => {
    const campaign = await findDirections();
    const file = join(scratchFolder({ 'iq.npy': npyBytes(campaign.readCaptures()[0].samples) }), 'iq.npy');
    const rig = join(scratchFolder(), 'rig.yaml');
    writeFileSync(rig, JSON.stringify({ carrierHz: 2.4e9, devices: { array: { geometry: circle, receiver: {} } } }));
    const { result } = await estimateFile('music', file, {}, { rig });
    expect(result.anglesDeg).toEqual([expect.closeTo(-120.3, 1), expect.closeTo(25.6, 1)]);
  });
});

describe('measure-response', () => {
  function examples() {
    const folder = scratchFolder();
    cpSync(projectPath('examples/directions'), folder, { recursive: true });
    return (name) => join(folder, name);
  }

  it('gives a response that more than halves the error of music on a flawed panel, at its own carrier only', async () => {
    const path = examples();
    const { db } = await runExperimentFile(path('measure-response.yaml'), { set: { 'settings.stepDeg': 10 } });
    await exportCampaign('latest', path('response.npz'), { db, result: 'manifold' });
    const campaign = await runExperimentFile(path('use-response.yaml'), { set: { trials: 5 } });
    const [measured, ideal] = ['response', 'ideal'].map((label) => campaign.values(label, 'directionErrorDeg')[0]);
    expect(measured).toBeLessThan(ideal / 4);
    const retuned = runExperimentFile(path('use-response.yaml'), { set: { 'settings.carrierHz': 5.2e9 } });
    await expect(retuned).rejects.toThrow(/measured at 5800000000 Hz/);
  });

  it('goes all round a hybrid circle on a plain turntable', async () => {
    const devices = {
      array: { geometry: circle, ...hybrid },
      source: { transmitter: {} },
      table: { positioner: { carries: ['array'] } },
    };
    const campaign = await runExperiment({
      rig: { carrierHz: 2.4e9, devices, scene: { snrDb: 60, paths: [{ angleDeg: 0 }] } },
      experiment: { procedure: 'measure-response', settings: { rangeDeg: [0, 360], stepDeg: 60 } },
    });
    const [{ manifold, manifoldAzimuthsDeg }] = campaign.readResults('manifold');
    expect(manifoldAzimuthsDeg).toEqual([0, 60, 120, 180, 240, 300]);
    manifoldAzimuthsDeg.forEach((azimuthDeg, point) => {
      const phaseOf = (m) => Math.atan2(manifold.data[2 * (6 * m + point) + 1], manifold.data[2 * (6 * m + point)]);
      const idealOf = (m) => 2 * Math.PI * 0.6 * Math.cos(((45 * m - azimuthDeg) * Math.PI) / 180);
      expect(Math.cos(phaseOf(2) - phaseOf(0) - idealOf(2) + idealOf(0))).toBeCloseTo(1, 4);
    });
  });

  it("refuses a grid beyond the positioner's travel, and warns of a weak source", async () => {
    const run = (set) => runExperimentFile(examples()('measure-response.yaml'), { set });
    await expect(run({ 'settings.elevationRangeDeg': [-80, 80] })).rejects.toThrow(/elevationRangeDeg.*-75 to 75/s);
    const { warnings } = await run({ 'settings.stepDeg': 40, 'scene.snrDb': -10 });
    expect(warnings).toEqual([expect.objectContaining({ code: expect.stringContaining('WEAK_RESPONSE') })]);
  });
});

it('planar-issac.yaml has under half the error of ls, and the same captures over a link', async () => {
  const [experiment, writeRig] = [projectPath('examples/planar-issac.yaml'), join(scratchFolder(), 'served.yaml')];
  const served = await serveTwin(projectPath('examples/rigs/hybrid-8x8.yaml'), { over: 'tcp', writeRig });
  onTestFinished(() => served.close());
  const set = { trials: 3 };
  const [inMemory, overTcp] = [
    await runExperimentFile(experiment, { set }),
    await runExperimentFile(experiment, { set, rig: writeRig }),
  ];
  expect(inMemory.values('issac', 'nmse')[0]).toBeLessThan(inMemory.values('ls', 'nmse')[0] / 2);
  expect(overTcp.capturesSha256).toBe(inMemory.capturesSha256);
});

it('issac warns that disjoint beams on a panel reconstruct the covariance poorly', async () => {
  const set = { trials: 1, 'settings.reconstruction': 'covariance' };
  const { warnings } = await runExperimentFile(projectPath('examples/planar-issac.yaml'), { set });
  expect(warnings.map(({ code }) => code)).toContainEqual(expect.stringContaining('DISJOINT_BEAMS'));
});
