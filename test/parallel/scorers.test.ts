import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { verifyLog } from '../../db/verify.js';
import { beamrig, projectPath, startBeamrig } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { smallProject, smallExperiment, smallRig } from '../support/small-project.js';

const RUN = ['run', 'experiment.yaml', '--rig', 'served.yaml', '--workers', '2', '--json'];

/** The small rig, with its devices on TCP. */
async function linkedProject(settings) {
  const plugins = projectPath('test/support/worker-plugin.mjs');
  const project = smallProject({
    experiment: smallExperiment({ plugins, estimators: ['best-beam', { use: 'whereabouts', ...settings }] }),
  });
  const served = join(project.cwd, 'served.yaml');
  const twin = await serveTwin(project.rig, { over: 'tcp', writeRig: served });
  onTestFinished(() => twin.close());
  return { ...project, served };
}

describe('on a rig with links', () => {
  it('workers only estimate, to the same summary', async () => {
    const { experiment, served } = await linkedProject();
    const apart = await runExperimentFile(experiment, { rig: served, workers: 2 });
    const { capturesSha256, summary } = await runExperiment({ rig: smallRig(), experiment: smallExperiment() });
    expect(apart).toMatchObject({ status: 'done', runs: 6, capturesSha256 });
    expect(apart.summary.filter(({ estimator }) => estimator !== 'whereabouts')).toEqual(summary);
    expect(apart.warnings[0].message).toMatch(/measured in order.*link/);
    expect(apart.readResults('whereabouts').map(({ thread }) => thread)).not.toContain(0);
  });

  it('the rig goes on while a run is estimated, and Ctrl-C waits for the runs that are measured', async () => {
    const { cwd, db, query } = await linkedProject({ waitsFor: 'go' });
    const command = startBeamrig([...RUN, '--progress', 'jsonl'], { cwd });
    await command.printed('stderr', /runsSaved/);
    await expect.poll(() => query('SELECT id FROM captures').length, { timeout: 100_000 }).toBeGreaterThanOrEqual(8);
    expect(query(`SELECT id FROM runs WHERE status = 'done'`)).toEqual([]);

    const stopped = command.stop('SIGINT');
    writeFileSync(join(cwd, 'go'), '');
    expect(JSON.parse((await stopped).stdout)).toMatchObject({ status: 'interrupted' });
    expect(query('SELECT status FROM runs WHERE point = 0 AND trial = 0')).toEqual([{ status: 'done' }]);
    expect(verifyLog(db).ok).toBe(true);
  });

  it('a worker that dies fails its run and the campaign, and costs no capture', async () => {
    const { cwd, query } = await linkedProject({ exits: true });
    const { status, stdout } = await beamrig(RUN, { cwd });
    expect([status, JSON.parse(stdout).error.code]).toEqual([1, 'WORKER_DIED']);
    const first = query('SELECT status FROM runs JOIN captures ON run_id = runs.id WHERE point = 0 AND trial = 0');
    expect(first).toEqual(Array(4).fill({ status: 'failed' }));
  });
});
