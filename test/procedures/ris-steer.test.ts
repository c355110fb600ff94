import { expect, test } from 'vitest';
import { beamrigJson, projectPath, scratchFolder, startBeamrig } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { describeWith } from '../support/programs.js';
import { PATH, runRis } from '../support/ris-rig.js';

const STEER = projectPath('examples/ris-steer.yaml');
const still = { paths: [{ ...PATH, dopplerHz: 0 }] };

test('gains what 48 two-bit elements can, by either estimator', async () => {
  const estimators = ['zc-sage', 'cascaded-ls'];
  const run = await runRis({
    procedure: 'ris-steer',
    settings: { patterns: 'hadamard', steerBy: estimators, heldOutPatterns: 200 },
    scene: still,
    estimators,
  });
  // Rounding to four phases keeps sinc²(1/4) of the power.
  const gainDb = 10 * Math.log10(48 * (Math.sin(Math.PI / 4) / (Math.PI / 4)) ** 2);
  for (const label of estimators) {
    expect(Math.abs(run.values(label, 'gainDb')[0] - gainDb)).toBeLessThan(0.7);
    expect(Math.abs(run.values(label, 'lossDb')[0])).toBeLessThan(0.1);
    expect(run.values(label, 'heldOutNmse')[0]).toBeLessThan(0.01);
  }
  expect(run.values('measured', 'measurements')).toEqual([4 + 64]);
});

test('an estimator that fails is unsteered, and one that did not steer gets no gain', async () => {
  const run = await runRis({
    procedure: 'ris-steer',
    // As many states as elements, but half of them only negate the others.
    settings: { symbols: 24, directLink: 'complements', steerBy: ['zc-sage', 'cascaded-ls'] },
    estimators: ['zc-sage', 'cascaded-ls', { use: 'zc-sage', label: 'still', maxDopplerHz: 0 }],
  });
  const gains = run.summary.filter(({ metric }) => metric === 'gainDb');
  expect(gains.map(({ estimator, failed }) => [estimator, failed])).toEqual([
    ['zc-sage', 0],
    ['cascaded-ls', 1],
  ]);
});

test('too few patterns for cascaded-ls are refused in planning', async () => {
  const run = runRis({ procedure: 'ris-steer', estimators: ['cascaded-ls'] });
  await expect(run).rejects.toThrow(/every run.*24 states.*48 elements/);
});

test('a pilot lost in the noise fails the measured metrics with that reason, and still has a loss', async () => {
  const run = await runRis({ procedure: 'ris-steer', scene: { snrDb: -60 } });
  const lost = expect.stringMatching(/lost in the noise.*(power|levelDb)/);
  expect(run.query('SELECT name, error FROM stored_metrics WHERE error IS NOT NULL ORDER BY name')).toEqual([
    { name: 'gainDb', error: lost },
    { name: 'heldOutNmse', error: lost },
  ]);
  expect(run.values('zc-sage', 'lossDb')[0]).toBeGreaterThan(6);
});

test('ris-steer.yaml gains over 10 dB and loses under 0.5 dB', async () => {
  const run = await runExperimentFile(STEER, { set: { trials: 2 } });
  expect(run.values('zc-sage', 'gainDb').map((value) => value > 10)).toEqual([true, true]);
  expect(run.values('zc-sage', 'lossDb').map((value) => value < 0.5)).toEqual([true, true]);
});

test('ris-bench.yaml loses under 2 dB, which greedy search misses with twice the measurements', async () => {
  const run = await runExperimentFile(projectPath('examples/ris-bench.yaml'), { set: { trials: 1 } });
  expect(run.values('zc-sage', 'lossDb')[0]).toBeLessThan(2);
  expect(run.values('measured', 'measurements')).toEqual([3 + 2 * 24 + 25]);

  const set = { trials: 1, sweep: { 'settings.measurements': [2 * 76] } };
  const greedy = await runExperimentFile(projectPath('examples/ris-bench-greedy.yaml'), { set });
  expect(greedy.values('measured', 'lossDb')[0]).toBeGreaterThan(2);
});

describeWith(['socat'], 'ris-steer.yaml on real links', () => {
  const brief = { trials: 1, 'settings.heldOutPatterns': 2, 'settings.symbols': 8, 'scene.paths': 1 };

  test.each(['serial', 'mqtt'])('gives the captures over %s that it gives in memory', async (over) => {
    const cwd = scratchFolder();
    const rig = projectPath('examples/rigs/ris-16.yaml');
    const twin = startBeamrig(['twin', rig, '--over', over, '--write-rig', 'served.yaml'], { cwd });
    const inMemory = await runExperimentFile(STEER, { set: brief });
    await twin.printed('stdout', /^ready$/m);
    const options = Object.entries(brief).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
    const served = await beamrigJson(['run', STEER, '--rig', 'served.yaml', ...options], { cwd });
    expect(served.capturesSha256).toBe(inMemory.capturesSha256);
    expect(served.summary).toEqual(inMemory.summary);
  });
});
