import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { controlCampaign } from '../../db/annotations.js';
import { verifyLog } from '../../db/verify.js';
import { beamrig, beamrigJson, projectPath, startBeamrig } from '../support/cli.js';
import { runExperiment } from '../support/experiments.js';
import { smallProject, smallExperiment, smallRig } from '../support/small-project.js';

const plugins = projectPath('test/support/worker-plugin.mjs');
const RUN = ['run', 'experiment.yaml', '--json'];
const ON_TWO = [...RUN, '--workers', '2'];

/** A sweep point for each task. */
function errands(tasks, changes) {
  const experiment = { plugins, procedure: 'errand', settings: {}, sweep: { 'settings.task': tasks }, ...changes };
  const project = smallProject({ experiment: smallExperiment(experiment) });
  return {
    ...project,
    threads: () => readFileSync(join(project.cwd, 'threads'), 'utf8').trim().split('\n').map(Number),
    touch: (name) => writeFileSync(join(project.cwd, name), ''),
  };
}

describe('workers', () => {
  it('give the captures, the summary and the warnings of one thread', async () => {
    const rig = smallRig({ array: { receiver: { adcBits: 12, gainDb: 30 } } });
    const experiment = smallExperiment({ trials: 40, plugins, estimators: ['best-beam', 'whereabouts'] });
    const [one, two] = await Promise.all([1, 2].map((workers) => runExperiment({ rig, experiment, workers })));

    expect(two).toMatchObject({ status: 'done', runs: 80, capturesSha256: one.capturesSha256 });
    expect(two.summary).toEqual(one.summary);
    expect(two.readCaptures().map(({ state }) => state)).toEqual(one.readCaptures().map(({ state }) => state));
    expect(verifyLog(two.db)).toMatchObject({ ok: true, captures: 320 });
    const threadsOf = (campaign) => campaign.readResults('whereabouts').map(({ thread }) => thread);
    expect(threadsOf(two)).not.toContain(threadsOf(one)[0]);

    const shown = ({ warnings }) => warnings.map(({ code }) => code).sort();
    const logged = ({ query }) => query('SELECT code, point FROM events JOIN runs ON runs.id = run_id ORDER BY 1, 2');
    expect(shown(one)).toContain('CLIPPING');
    expect([shown(two), logged(two)]).toEqual([shown(one), logged(one)]);
  });

  it('are not started for a short campaign', async () => {
    const { cwd, threads } = errands(['nothing']);
    await beamrigJson(RUN, { cwd });
    expect(threads()).toEqual([0, 0, 0]);
  });

  it.skipIf(availableParallelism() < 2)('take over a long campaign unasked', async () => {
    const { cwd, threads, touch } = errands(['work'], { trials: 400 });
    const command = startBeamrig(RUN, { cwd });
    await expect.poll(() => threads().at(-1), { timeout: 100_000 }).toBeGreaterThan(0);
    touch('mended');
    expect(JSON.parse((await command.finished).stdout)).toMatchObject({ status: 'done', runs: 400 });
    expect(threads()[0]).toBe(0);
    expect(threads()).toHaveLength(400);
  });

  it('are explained away on a rig with faults', async () => {
    const rig = smallRig({ array: { faults: { repeat: 0.1 } } });
    const { status, warnings } = await runExperiment({ rig, experiment: smallExperiment(), workers: 2 });
    expect(status).toBe('done');
    expect(warnings[0]).toEqual({ code: 'RUNS_IN_ORDER', message: expect.stringContaining('devices.array.faults') });
  });

  it('that cannot start leave the work to the main thread, with the reason', async () => {
    const { cwd, threads, touch } = errands(['nothing']);
    touch('no-threads');
    const { status, stderr } = await beamrig(ON_TWO, { cwd });
    expect([status, threads()]).toEqual([0, [0, 0, 0]]);
    expect(stderr.match(/it needs the main thread/g)).toHaveLength(1);
  });
});

describe('a campaign on workers', () => {
  it('pauses once, stops, is killed, and is resumed to the same hash', async () => {
    const { cwd, db, query, touch, experiment, threads } = errands(['wait'], { trials: 400 });
    const first = startBeamrig([...ON_TWO, '--progress', 'jsonl'], { cwd });
    await first.printed('stderr', /"runsSaved":[1-9]/);
    controlCampaign(db, 1, 'pause');
    await first.printed('stderr', /Paused/);
    const begun = threads().length;
    await first.printed('stderr', new RegExp(`"runsSaved":${begun},`));
    expect(query(`SELECT DISTINCT status FROM runs`)).toEqual([{ status: 'done' }]);
    controlCampaign(db, 1, 'continue');
    await expect.poll(() => threads().length, { timeout: 100_000 }).toBeGreaterThan(begun);
    controlCampaign(db, 1, 'stop');
    const stopped = JSON.parse((await first.finished).stdout);
    expect(stopped.status).toBe('interrupted');
    expect(query('SELECT code FROM events').map(({ code }) => code)).toEqual(['PAUSED', 'CONTINUED', 'STOP_REQUESTED']);

    const second = startBeamrig(['resume', '--workers', '2', '--progress', 'jsonl'], { cwd });
    await second.printed('stderr', new RegExp(`"runsSaved":(?!${stopped.runs},)`));
    await second.stop('SIGKILL');
    touch('mended');
    const resumed = await beamrigJson(['resume', '--workers', '2'], { cwd });
    const alone = await beamrigJson(['run', experiment, '--workers', '1', '--db', 'alone.db'], { cwd });
    expect(resumed).toMatchObject({ status: 'done', runs: 400, capturesSha256: alone.capturesSha256 });
    expect(verifyLog(db).ok).toBe(true);
  });

  it('ends at Ctrl-C in a step that would take an hour, and keeps the capture', async () => {
    const { cwd, query } = errands(['hang']);
    const command = startBeamrig(ON_TWO, { cwd });
    await command.printed('stderr', /hanging[^]*hanging/);
    const { status, stdout } = await command.stop('SIGINT');
    expect([status, JSON.parse(stdout).status]).toEqual([1, 'interrupted']);
    expect(query('SELECT status, tag FROM runs JOIN captures ON run_id = runs.id')).toEqual(
      Array(2).fill({ status: 'interrupted', tag: 'first' }),
    );
  });

  it('stops at a failure with its own error, though another worker hangs', async () => {
    const { cwd, query } = errands(['hang', 'fail second'], { trials: 1 });
    const { status, stdout } = await beamrig(ON_TWO, { cwd });
    expect([status, JSON.parse(stdout).error]).toEqual([1, { code: 'MINE', message: 'It failed. Mend it.' }]);
    expect(query('SELECT status FROM runs ORDER BY point')).toEqual([{ status: 'interrupted' }, { status: 'failed' }]);
  });

  it('passes over failures and dead workers under onFailure: continue, and resume makes them good', async () => {
    const tasks = ['fail', 'exit', 'stray error', 'nothing'];
    const { cwd, db, query, touch } = errands(tasks, { trials: 1, onFailure: 'continue' });
    const { status, stdout } = await beamrig(ON_TWO, { cwd });
    expect([status, JSON.parse(stdout).error]).toEqual([1, 'It went to its end, but 3 of its runs failed.']);
    expect(query('SELECT error FROM runs ORDER BY point').map(({ error }) => error)).toEqual([
      'It failed. Mend it.',
      expect.stringContaining('died at point 1, trial 0: it exited with status 3'),
      expect.stringContaining('died at point 2, trial 0: nobody waits for this'),
      null,
    ]);
    expect(verifyLog(db).ok).toBe(true);
    touch('mended');
    expect(await beamrigJson(['resume'], { cwd })).toMatchObject({ status: 'done', runs: 4 });
  });

  it('ends after ten failures in a row on all workers together', async () => {
    const { cwd, query } = errands(['fail'], { trials: 100, onFailure: 'continue' });
    expect((await beamrig(ON_TWO, { cwd })).status).toBe(1);
    expect(query(`SELECT count(*) AS n FROM events WHERE level = 'warning'`)).toEqual([{ n: 9 }]);
  });
});
