import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { beamrigJson, projectPath } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { sha256 } from '../support/logs.js';
import { smallProject, smallExperiment, smallRig } from '../support/small-project.js';

const withPlugin = (source, changes) =>
  runExperiment({
    rig: smallRig(),
    experiment: smallExperiment({ plugins: 'mine.mjs', ...changes }),
    files: { 'mine.mjs': source },
  });

const ECHO = `export default ({ z, defineEstimator }) => ({ estimators: { echo: defineEstimator({
  inputs: { beamOutputs: { axes: ['beams', 'samples'], summary: 'Any matrix' } },
  settings: z.strictObject({}),
  estimate: ({ beamOutputs }) => ({ shape: beamOutputs.shape }),
}) } });`;

describe('a plugin', () => {
  it("adds the example's estimator, which comes near the best shrinkage, and is logged with its hash", async () => {
    const set = { 'scene.snrDb': -10, 'scene.fading': 'none', estimators: { use: 'shrunk', data: 'ls' }, trials: 10 };
    const { values, query } = await runExperimentFile(projectPath('examples/plugin/shrunk.yaml'), { set });
    // Four unit paths against a noise of 10 over four pilots: the Wiener error is 2.5 / (4 + 2.5).
    expect(values('shrunk', 'nmse')[0]).toBeCloseTo(2.5 / 6.5, 1);
    const path = projectPath('examples/plugin/shrunk.mjs');
    const [{ software }] = query('SELECT software FROM campaigns');
    expect(JSON.parse(software).plugins).toEqual([{ path, sha256: sha256(readFileSync(path)) }]);
  });

  it("adds the example's procedure, metric, driver and emulator", async () => {
    const { values, source, readCaptures } = await runExperimentFile(projectPath('examples/plugin/row-test.yaml'));
    expect(source).toBe('twin');
    expect(values('measured', 'changeDb')).toEqual(Array(8).fill(expect.closeTo(20 * Math.log10(6 / 8), 1)));
    // The detector answers in whole millivolts, of 0.04 dB each.
    const millivolts = (readCaptures('plain')[0].samples.data[0] - 20) * -25;
    expect(millivolts).toBeCloseTo(Math.round(millivolts), 6);
  });

  it('is taken from the command line, relative to where that is typed', async () => {
    const { cwd, experiment } = smallProject({ files: { 'own/mine.mjs': ECHO, 'own/y.csv': '1,2\n3,4\n' } });
    const typed = (...args) => beamrigJson([...args, '--plugin', 'mine.mjs'], { cwd: join(cwd, 'own') });
    const run = await typed('run', experiment, '--set', 'estimators=echo', '--set', 'trials=1');
    expect(run).toMatchObject({ status: 'done', failures: [] });
    expect(await typed('estimate', 'echo', 'y.csv')).toMatchObject({ shape: [2, 2] });
  });

  it('may export its parts by name', async () => {
    const source = `export const metrics = {
      seven: { title: 'Seven', statistic: 'mean', axis: 'linear', needs: { result: [], reference: [] }, score: () => ({ value: 7 }) },
    };`;
    expect((await withPlugin(source, { metrics: ['seven'] })).values('measured', 'seven')).toEqual([7, 7]);
  });

  it.each([
    ['shap', /echo failed: shap is not defined \(.*mine\.mjs:4\)/],
    ['undefined', /echo failed: It must return an object/],
    ['({ h: pilots })', /No metric scores echo, whose result has h: nmse needs channel/],
    ['({ channel: [1, 2] })', /channel must be an array \{ kind: 'complex', shape: \[8\]/],
  ])('is told what is wrong with an estimator that returns %s', async (result, message) => {
    const source = ECHO.replace(/inputs: .*/, "inputs: { pilots: { axes: ['n'] } },").replace(
      /estimate: .*/,
      `estimate: ({ pilots }) => ${result}`,
    );
    const { warnings, failures } = await runExperiment({
      rig: smallRig({ array: { receiver: { synchronized: true } } }),
      experiment: { procedure: 'issac', plugins: 'mine.mjs', estimators: 'echo', metrics: 'nmse' },
      files: { 'mine.mjs': source },
    });
    expect([...warnings.map(({ message }) => message), ...failures.map(({ reason }) => reason)].join()).toMatch(
      message,
    );
  });

  it.each([
    ['throw new Error("no luck")', /experiment\.yaml:\d+: The plugin .*mine\.mjs did not load: no luck/],
    ['export const estimator = {};', /adds nothing\. Export one of estimators, /],
    [ECHO.replace(/settings: .*/, ''), /has no "settings" in its estimator "echo"/],
    [ECHO.replace('echo', 'ls'), /adds the estimator "ls", which exists already/],
  ])('is refused with the reason (%#)', async (source, message) => {
    await expect(withPlugin(source)).rejects.toThrow(message);
  });
});
