// The examples and plugins as the first release shipped them, which users have copied and must not have to change.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { planCampaign } from '../controller/campaigns/planning/plan.js';
import { calibrate, runCampaign } from '../index.js';
import { projectPath } from './support/cli.js';

const RELEASE = 'f4ef72d';
const git = ['-C', projectPath('.')];
const hasHistory = spawnSync('git', [...git, 'cat-file', '-e', `${RELEASE}:examples`]).status === 0;
if (!hasHistory) process.stderr.write(`Skipped: the first release's examples need git and the commit ${RELEASE}.\n`);

describe.skipIf(!hasHistory)("the first release's examples", () => {
  let folder;
  const example = (path) => join(folder, 'examples', path);
  const runOnce = (path) =>
    runCampaign(example(path), { db: join(folder, 'beamrig.db'), twin: true, workers: 1, set: { trials: 1 } });

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'beamrig-test-'));
    execFileSync('git', [...git, 'archive', '--output', join(folder, 'examples.tar'), RELEASE, 'examples']);
    execFileSync('tar', ['-xf', 'examples.tar'], { cwd: folder });
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it('all pass the checks of planning, at every sweep point', async () => {
    const experiments = readdirSync(example('.'), { recursive: true }).filter(
      (path) => path.endsWith('.yaml') && /^procedure:/m.test(readFileSync(example(path), 'utf8')),
    );
    const out = example('calibration/array.calibration.yaml'); // one of them asks for this first
    await calibrate(example('calibration/rig.yaml'), { db: join(folder, 'beamrig.db'), out });
    const refusals = [];
    for (const path of experiments) await planCampaign(example(path)).catch((error) => refusals.push([path, error]));
    expect(refusals).toEqual([]);
    expect(experiments).toHaveLength(62);
  });

  it.each(['first-sweep.yaml', 'starter/experiment.yaml', 'phaser-sweep.yaml', 'ris-steer.yaml', 'plugin/shrunk.yaml'])(
    'run: %s',
    async (path) => {
      const { status, runs, runsTotal, failures, summary } = await runOnce(path);
      expect({ status, runs, failures }).toEqual({ status: 'done', runs: runsTotal, failures: [] });
      expect(summary.length).toBeGreaterThan(0);
    },
  );

  it("run a plugin's procedure, metric and driver, with an emulator that calls simulation.world", async () => {
    const { summary } = await runOnce('plugin/row-test.yaml');
    expect(summary).toHaveLength(8);
    // Flipping one row of eight leaves 6/8 of the field.
    for (const { value } of summary) expect(value).toBeCloseTo(20 * Math.log10(6 / 8), 0);
  });
});
