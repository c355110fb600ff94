import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Log } from '../../db/log.js';
import { verifyLog } from '../../db/verify.js';
import { beamrig, beamrigJson, projectPath } from '../support/cli.js';
import { describeWithSlurm } from '../support/slurm.js';
import { smallProject, smallExperiment } from '../support/small-project.js';

const summaryOf = (db) => Log.read(db, (log) => log.summary());

describeWithSlurm('submit, on a real Slurm', (cluster) => {
  it('gives the captures and the summary of one thread, and keeps text as text', async () => {
    const note = `it's $(touch hacked) "here"\r\n#SBATCH --hold`;
    const { cwd } = smallProject({ experiment: smallExperiment({ name: 'a `touch hacked`; b' }) });
    const db = join(cwd, `50%a of Ann's logs`, 'all.db');
    mkdirSync(join(db, '..'));
    const experiment = ['experiment.yaml', '--set', 'trials=5', '--set', 'sweep={scene.snrDb: [0, 5]}'];
    const args = ['submit', ...experiment, '--json', '--shards', '3', '--db', db, '--note', note, '--'];
    const { stdout } = await beamrig([...args, '--cpus-per-task=2', '--comment', 'my job'], { cwd, env: cluster.env });
    const { arrayJob, folder } = JSON.parse(stdout);
    expect(await cluster.ask('squeue', '--noheader', `--jobs=${arrayJob}`, '--format=%k')).toContain('my job');

    const { capturesSha256, summary } = await beamrigJson(['run', ...experiment, '--workers', '1'], { cwd });
    await cluster.emptied();
    expect(summaryOf(db)).toMatchObject({ status: 'done', runs: 10, capturesSha256, summary, notes: [{ text: note }] });
    expect(verifyLog(db).ok).toBe(true);
    const shardFiles = [0, 1, 2].flatMap((index) => [`shard-${index}.db`, `shard-${index}.out`]);
    expect(readdirSync(folder).sort()).toEqual(['job.sh', 'merge.out', ...shardFiles]);
    expect(existsSync(join(cwd, 'hacked'))).toBe(false);
  });

  it('saves a shard as it goes, and resumes it when it is requeued', async () => {
    const plugins = projectPath('test/support/worker-plugin.mjs');
    const changes = { plugins, procedure: 'errand', settings: { task: 'wait' }, sweep: {}, trials: 400 };
    const { cwd, db, query } = smallProject({ experiment: smallExperiment(changes) });
    const env = { ...cluster.env, BEAMRIG_SAVE_EVERY_S: '2' };
    const { arrayJob, folder } = await beamrigJson(['submit', 'experiment.yaml', '--shards', '1'], { cwd, env });
    const begun = () => readFileSync(join(cwd, 'threads'), 'utf8').trim().split('\n').length;

    await cluster.until(() => existsSync(join(folder, 'shard-0.db')) && begun() > 2);
    await cluster.ask('scontrol', 'requeue', `${arrayJob}_0`);
    await cluster.until(() => readFileSync(join(folder, 'shard-0.out'), 'utf8').includes('interrupted'));
    writeFileSync(join(cwd, 'mended'), '');
    await cluster.emptied();

    expect(summaryOf(db)).toMatchObject({ status: 'done', runs: 400 });
    expect(query('SELECT code FROM events')).toEqual([{ code: 'RESUMED' }]);
    expect(begun()).toBeLessThanOrEqual(401);
  });

  it("passes on Slurm's refusal, and leaves nothing behind", async () => {
    const { cwd } = smallProject();
    const args = ['submit', 'experiment.yaml', '--', '--partition=none'];
    const { status, stderr } = await beamrig(args, { cwd, env: cluster.env });
    expect([status, readdirSync(cwd).sort()]).toEqual([1, ['experiment.yaml', 'rig.yaml']]);
    expect(stderr).toMatch(/invalid partition/i);
  });
});
