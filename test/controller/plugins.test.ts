import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { projectPath } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { sha256 } from '../support/logs.js';
import { smallExperiment, smallRig } from '../support/small-bench.js';

const withPlugin = (source, changes) =>
  runExperiment({
    rig: smallRig(),
    experiment: smallExperiment({ plugins: 'mine.mjs', ...changes }),
    files: { 'mine.mjs': source },
  });

describe('a plugin', () => {
  it("adds the example's estimator, which comes near the best shrinkage, and is logged with its hash", async () => {
    const set = { 'scene.snrDb': -10, 'scene.fading': 'none' };
    const { values, query } = await runExperimentFile(projectPath('examples/plugin/experiment.yaml'), { set });
    // Three unit paths against a noise of 10 over four pilots: the Wiener error is 2.5 / (3 + 2.5).
    expect(values('shrunk', 'nmse')[0]).toBeCloseTo(2.5 / 5.5, 1);
    const path = projectPath('examples/plugin/shrunk.mjs');
    const [{ software }] = query('SELECT software FROM campaigns');
    expect(JSON.parse(software).plugins).toEqual([{ path, sha256: sha256(readFileSync(path)) }]);
  });

  it('may export its parts by name', async () => {
    const source = `export const metrics = {
      seven: { title: 'Seven', statistic: 'mean', axis: 'linear', needs: { result: [], reference: [] }, score: () => ({ value: 7 }) },
    };`;
    expect((await withPlugin(source, { metrics: ['seven'] })).values('measured', 'seven')).toEqual([7, 7]);
  });

  it.each([
    ['throw new Error("no luck")', /experiment\.yaml:\d+: The plugin .*mine\.mjs did not load: no luck/],
    ['export const estimator = {};', /adds nothing\. Export one of estimators, /],
    ['export const estimators = { ls: {} };', /adds the estimator "ls", which exists already/],
  ])('is refused with the reason: %s', async (source, message) => {
    await expect(withPlugin(source)).rejects.toThrow(message);
  });
});
