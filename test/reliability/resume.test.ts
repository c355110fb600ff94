import Sqlite from 'better-sqlite3';
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { reestimate } from '../../controller/analysis/reestimating/reestimate.js';
import { resumeCampaign } from '../../controller/campaigns/resume.js';
import { Random } from '../../core/signal/random.js';
import { verifyLog } from '../../db/verify.js';
import { beamrig, beamrigJson, scratchFolder, startBeamrig } from '../support/cli.js';
import { npyBytes } from '../support/npy.js';
import { smallProject, slowRig, smallExperiment, smallRig } from '../support/small-project.js';

const JSONL = ['--progress', 'jsonl'];
const undisturbed = ({ experiment }, options) =>
  runCampaign(experiment, { db: join(scratchFolder(), 'other.db'), ...options });
const results = ({ status, runs, captures, capturesSha256, summary }) => ({
  status,
  runs,
  captures,
  capturesSha256,
  summary,
});

/** Kills a command once it has reported more than `runs` as saved, and gives the most that it reported. */
async function killAfter(runs, args, cwd) {
  const command = startBeamrig([...args, ...JSONL], { cwd });
  await command.printed('stderr', { test: (text) => mostSaved(text) > runs, [Symbol.match]: () => true });
  return mostSaved((await command.stop('SIGKILL')).stderr);
}

const mostSaved = (text) =>
  Math.max(0, ...Array.from(text.matchAll(/"runsSaved":(\d+),/g), ([, runs]) => Number(runs)));

/** A campaign that stopped before its first run. */
const stoppedEarly = ({ experiment, db }, options) =>
  runCampaign(experiment, { db, signal: AbortSignal.abort(), ...options });

describe('a campaign that is killed', () => {
  it('keeps what it reported, shows as interrupted, and resumes to the undisturbed result', async () => {
    const project = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 30 }) });
    const { cwd, db, query } = project;
    const first = await killAfter(0, ['run', 'experiment.yaml'], cwd);
    const shown = await beamrigJson(['show'], { cwd });
    expect(shown.status).toBe('interrupted');
    expect(shown.runs).toBeGreaterThanOrEqual(first);
    expect(query(`SELECT id FROM runs WHERE status = 'running'`)).toEqual([]);
    expect(verifyLog(db).damage).toEqual([]);

    const second = await killAfter(shown.runs, ['resume'], cwd);
    const finished = () => query(`SELECT id FROM runs WHERE status = 'done' ORDER BY id`);
    const before = finished();
    expect(before.length).toBeGreaterThanOrEqual(second);
    expect(before.length).toBeLessThan(60);

    writeFileSync(project.rig, stringify(smallRig()));
    const resumed = await beamrigJson(['resume'], { cwd });
    expect(results(resumed)).toEqual(results(await undisturbed(project)));
    expect(finished().slice(0, before.length)).toEqual(before);
    expect(query('SELECT count(*) AS runs, count(DISTINCT point * 30 + trial) AS different FROM runs')).toEqual([
      { runs: 60, different: 60 },
    ]);
    expect(query('SELECT count(*) AS n FROM captures')).toEqual([{ n: 240 }]);
    expect(verifyLog(db).damage).toEqual([]);
  });

  it('resumes though no run was saved', async () => {
    const project = smallProject();
    expect(await stoppedEarly(project)).toMatchObject({ status: 'interrupted', runs: 0 });
    expect(results(await resumeCampaign('latest', { db: project.db }))).toEqual(results(await undisturbed(project)));
  });
});

describe('resuming', () => {
  const codebook = (seed) => npyBytes(new Random([seed]).complexNormals([8, 6]));
  const withCodebook = () =>
    smallProject({
      experiment: smallExperiment({ settings: { snapshots: 16, codebook: { kind: 'file', path: 'beams.npy' } } }),
      files: { 'beams.npy': codebook(1) },
    });

  it('keeps the captures of the run that was cut off, marked and out of the other views', async () => {
    const settings = { snapshots: 16, codebook: { kind: 'oversampled', factor: 64 } };
    const project = smallProject({ rig: slowRig(), experiment: smallExperiment({ sweep: {}, trials: 1, settings }) });
    const stop = new AbortController();
    const onProgress = () => project.query('SELECT id FROM captures LIMIT 1').length > 0 && stop.abort();
    await runCampaign(project.experiment, { db: project.db, signal: stop.signal, onProgress });
    const [{ partial }] = project.query('SELECT count(*) AS partial FROM captures');
    expect(project.query('SELECT status FROM runs')).toEqual([{ status: 'interrupted' }]);

    writeFileSync(project.rig, stringify(smallRig()));
    const { captures } = await resumeCampaign(1, { db: project.db });
    expect(project.query('SELECT status, count(*) AS n FROM abandoned_captures')).toEqual([
      { status: 'interrupted', n: partial },
    ]);
    expect(captures).toBe(256);
    expect(project.query('SELECT count(*) AS n FROM captures')).toEqual([{ n: 256 }]);
  });

  it('says that the estimates which were added meanwhile cover only the earlier runs', async () => {
    const project = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 50 }) });
    const { db } = project;
    const stop = new AbortController();
    const onProgress = ({ runsSaved }) => runsSaved > 0 && stop.abort();
    const { runs } = await runCampaign(project.experiment, { db, signal: stop.signal, onProgress });
    await reestimate(1, { db, estimators: ['best-beam'], label: 'again' });

    writeFileSync(project.rig, stringify(smallRig()));
    const { warnings } = await resumeCampaign(1, { db });
    expect(warnings.find(({ code }) => code === 'PARTLY_REESTIMATED').message).toContain('added: again.');
    expect(project.query('SELECT estimator, count(*) AS n FROM estimates GROUP BY 1')).toEqual([
      { estimator: 'again', n: runs },
      { estimator: 'best-beam', n: 100 },
    ]);
  });

  it('needs only the log: not the experiment, its overrides, the rig or a codebook', async () => {
    const project = withCodebook();
    const set = { seed: 5, 'scene.snrDb': [0, 3, 6] };
    const expected = await undisturbed(project, { set });
    await stoppedEarly(project, { set });
    const db = join(scratchFolder(), 'moved.db');
    copyFileSync(project.db, db);
    rmSync(project.cwd, { recursive: true });
    expect(results(await resumeCampaign('latest', { db }))).toEqual(results(expected));
  });

  it("starts no program on a log's word alone", async () => {
    const { cwd, db, experiment } = smallProject();
    await stoppedEarly({ experiment, db });
    const rig = smallRig();
    rig.devices.user.link = { kind: 'stdio', command: ['their-adapter'] };
    const log = new Sqlite(db);
    const recipe = JSON.parse(
      log
        .prepare('SELECT json FROM stored_documents, stored_campaigns c WHERE stored_documents.id = recipe_id')
        .pluck()
        .get(),
    );
    const json = JSON.stringify({ ...recipe, rig: { ...recipe.rig, yaml: stringify(rig) } });
    log.prepare('UPDATE stored_documents SET json = ? WHERE id = (SELECT recipe_id FROM stored_campaigns)').run(json);
    log.close();
    rmSync(join(cwd, 'rig.yaml'));
    await expect(resumeCampaign(1, { db })).rejects.toThrow(/starts the program "their-adapter".*--rig/s);
  });

  it('only prints a finished campaign, and a second run leaves the first as it was', async () => {
    const { cwd, query } = smallProject();
    const first = await beamrigJson(['run', 'experiment.yaml'], { cwd });
    expect(await beamrigJson(['resume'], { cwd })).toEqual(first);
    expect((await beamrigJson(['run', 'experiment.yaml', '--set', 'seed=2'], { cwd })).campaign).toBe(2);
    expect(await beamrigJson(['resume', '1'], { cwd })).toEqual(first);
    expect(query('SELECT count(*) AS n FROM runs')).toEqual([{ n: 12 }]);
  });

  it('refuses a campaign that is still alive, and says whose it is', async () => {
    const { cwd, query } = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 1e6 }) });
    const running = startBeamrig(['run', 'experiment.yaml', ...JSONL], { cwd });
    await running.printed('stderr', /runsSaved/);
    const { status, stderr } = await beamrig(['resume'], { cwd });
    expect(status).toBe(2);
    expect(stderr).toMatch(/Campaign 1 is still running, as process \d+ on /);
    expect(query('SELECT status FROM campaigns')).toEqual([{ status: 'running' }]);
  });

  it('refuses another rig by its differences, and takes the same rig with other time limits', async () => {
    const project = smallProject();
    await stoppedEarly(project);
    writeFileSync(project.rig, stringify(smallRig({ array: { beamformer: { chains: 2, phaseBits: 5 } } })));
    await expect(resumeCampaign(1, { db: project.db })).rejects.toThrow(
      'devices.array.beamformer.phaseBits was 4 and is 5',
    );
    writeFileSync(project.rig, stringify(smallRig({ name: 'renamed', array: { timeoutMs: 9000 } })));
    expect((await resumeCampaign(1, { db: project.db })).status).toBe('done');
  });

  it('refuses a codebook that has changed', async () => {
    const project = withCodebook();
    await stoppedEarly(project);
    writeFileSync(join(project.cwd, 'beams.npy'), codebook(2));
    await expect(resumeCampaign(1, { db: project.db })).rejects.toThrow(/beams\.npy has changed/);
  });

  it('refuses a plugin that has changed, without running it', async () => {
    const plugin = 'export const metrics = {};';
    const { cwd, ...project } = smallProject({
      experiment: smallExperiment({ plugins: 'mine.mjs' }),
      files: { 'mine.mjs': plugin },
    });
    await stoppedEarly(project);
    const before = readFileSync(project.db);
    writeFileSync(join(cwd, 'mine.mjs'), `${plugin} console.error('it ran');`);
    const { status, stderr } = await beamrig(['resume'], { cwd });
    expect(status).toBe(2);
    expect(stderr).toMatch(/^error: The plugin .*mine\.mjs has changed/);
    expect(readFileSync(project.db).equals(before)).toBe(true);
  });
});
