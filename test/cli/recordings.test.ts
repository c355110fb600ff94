import { describe, expect, it } from 'vitest';
import { realArray, tabulate } from '../../core/arrays.js';
import { estimators, predictions } from '../../estimators/catalog.js';
import { beamrig, beamrigJson, projectPath, scratchFolder } from '../support/cli.js';
import { npyBytes, npzBytes } from '../support/npy.js';

const RADAR = projectPath('examples/recordings/radar/realData_demo.mat');
const set = (...settings) => settings.flatMap((setting) => ['--set', setting]);
const within = (tolerance, expected) => expect.toSatisfy((value) => Math.abs(value - expected) < tolerance);

/** Eight elements in the opposite sign to ours, a source at 20°, and a NaN in the first of 16 snapshots. */
const mirrored = tabulate([8, 16], (index) => {
  const phase = -Math.PI * Math.floor(index / 16) * Math.sin(Math.PI / 9) + (index % 16);
  return { re: index === 0 ? NaN : Math.cos(phase), im: Math.sin(phase) };
});

describe('estimate', () => {
  it.each([
    ['bartlett', [], [-0.05, 7.03]],
    ['music', ['subarray=43'], [0.01, 7.03]],
  ])('%s finds the two reflectors of the radar recording where NumPy does', async (name, more, expected) => {
    const { anglesDeg } = await beamrigJson(['estimate', name, RADAR, ...set('elementAxis=1', 'sources=2', ...more)]);
    expect(anglesDeg).toEqual(expected.map((angle) => within(0.05, angle)));
  });

  it('prints the result with its dropped snapshots, warnings and timing', async () => {
    const cwd = scratchFolder({ 'iq.npy': npyBytes(mirrored) });
    const args = ['estimate', 'bartlett', 'iq.npy', ...set('sources=1', 'conjugate=true'), '--time', '3', '--json'];
    const { stdout, stderr } = await beamrig(args, { cwd });
    expect(JSON.parse(stdout)).toMatchObject({
      anglesDeg: [within(0.01, 20)],
      droppedSnapshots: 1,
      warnings: [{ code: 'SNAPSHOTS_DROPPED' }],
      timing: { medianMs: expect.any(Number) },
    });
    expect(stderr).toMatch(/^warning: Dropped 1 of 16/);
  });

  it('prints a short summary for people', async () => {
    const { stdout } = await beamrig(['estimate', 'bartlett', RADAR, ...set('elementAxis=1', 'sources=2')]);
    expect(stdout).toMatch(/^anglesDeg +-0\.05\d*, 7\.03/m);
    expect(stdout.length).toBeLessThan(600);
  });

  it("lists the estimators, and one estimator's inputs and settings", async () => {
    const { stdout } = await beamrig(['estimate', '--help']);
    for (const name of estimators.names) expect(stdout).toContain(`  ${name} `);
    const music = await beamrig(['estimate', 'music', '--help']);
    expect(music.stdout).toMatch(/\[elements, snapshots\].*spacing +number +0\.5.*elementAxis/s);
  });

  it.each([
    [['music'], /missing required argument 'file'/],
    [['musik', RADAR], /Did you mean "music"/],
    [['music', 'gone.npy'], /gone\.npy does not exist/],
  ])('refuses %j with status 2', async (args, message) => {
    const { status, stdout, stderr } = await beamrig(['estimate', ...args, '--json']);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
    expect(JSON.parse(stdout).error.message).toMatch(message);
  });
});

describe('predict', () => {
  it('prints a closed form', async () => {
    const settings = set('elements=32', 'pilotLength=4', 'pilotSnrDb=0');
    expect((await beamrigJson(['predict', 'issac', ...settings])).mse.ls).toBeCloseTo(32 / 4, 10);
  });

  it("lists the predictions, and one prediction's settings", async () => {
    const { stdout } = await beamrig(['predict', '--help']);
    for (const name of predictions.names) expect(stdout).toContain(`  ${name} `);
    expect((await beamrig(['predict', 'issac', '-h'])).stdout).toMatch(/elements +integer +64/);
  });
});

describe('inspect', () => {
  const arrays = {
    iq: tabulate([2, 5], (i) => ({ re: i, im: i + 10 })),
    'gain\x1b': realArray([], Float64Array.of(2.5)),
  };

  it('gives the shape, type and first eight values of each array', async () => {
    const cwd = scratchFolder({ 'a.npz': npzBytes(arrays) });
    const head = { re: [0, 1, 2, 3, 4, 5, 6, 7], im: [10, 11, 12, 13, 14, 15, 16, 17] };
    expect((await beamrigJson(['inspect', 'a.npz'], { cwd })).arrays).toEqual({
      iq: { shape: [2, 5], dtype: 'complex128', head },
      'gain\x1b': { shape: [], dtype: 'float64', head: [2.5] },
    });
  });

  it('prints a table in which no name steers the terminal', async () => {
    const { stdout } = await beamrig(['inspect', 'a.npz'], { cwd: scratchFolder({ 'a.npz': npzBytes(arrays) }) });
    expect(stdout.split('\n')).toEqual([
      'array  shape   dtype       first values',
      'iq     [2, 5]  complex128  0+10j, 1+11j, 2+12j, 3+13j, …',
      'gain   []      float64     2.5',
      '',
    ]);
  });
});
