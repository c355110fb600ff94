import Sqlite from 'better-sqlite3';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mergeLogs } from '../../controller/campaigns/cluster/merge.js';
import { resumeCampaign } from '../../controller/campaigns/resume.js';
import { Log } from '../../db/log.js';
import { verifyLog } from '../../db/verify.js';
import { beamrig, beamrigJson, scratchFolder, startBeamrig } from '../support/cli.js';
import { runExperiment } from '../support/experiments.js';
import { slowRig, smallProject, smallExperiment, smallRig } from '../support/small-project.js';

/** Ten runs. Each call has a folder of its own, as on another machine. */
const run = (options, changes) =>
  runExperiment({ rig: smallRig(), experiment: smallExperiment({ trials: 5, ...changes }), ...options });
const shard = (index, options, changes) => run({ shard: { index, count: 3 }, ...options }, changes);
const newLog = () => join(scratchFolder(), 'merged.db');
const figuresOf = ({ status, runs, captures, capturesSha256, summary }) => ({
  status,
  runs,
  captures,
  capturesSha256,
  summary,
});

function everyRow(path) {
  return Log.read(path, (log) =>
    log
      .query(`SELECT name FROM sqlite_master WHERE type = 'table'`)
      .map(({ name }) => log.query(`SELECT * FROM ${name}`)),
  );
}

describe('three shards', () => {
  it('merge into the whole campaign, in any order, in steps and any number of times', async () => {
    const marks = { tags: ['paper'], notes: ['Night run'] };
    const [whole, ...shards] = await Promise.all([run(), ...[0, 1, 2].map((index) => shard(index, marks))]);
    expect(shards).toMatchObject(
      [4, 3, 3].map((runs, index) => ({ shard: index, shards: 3, status: 'done', runs, runsTotal: runs })),
    );

    const db = newLog();
    await run({ db }, { seed: 9 });
    expect(mergeLogs([shards[1].db], { db })).toMatchObject({
      campaign: 2,
      status: 'interrupted',
      runs: 3,
      runsTotal: 10,
      missingShards: [0, 2],
      error: 'Shards 0/3 and 2/3 are missing.',
    });
    const merged = mergeLogs([shards[2].db, shards[0].db, shards[2].db], { db });
    expect(figuresOf(merged)).toEqual(figuresOf(whole));
    expect(merged).toMatchObject({ campaign: 2, error: null, tags: ['paper'], notes: [{ text: 'Night run' }] });
    expect(verifyLog(db)).toMatchObject({ ok: true, captures: 80 });

    const before = everyRow(db);
    expect(mergeLogs([db, ...shards.map((each) => each.db)], { db })).toEqual(merged);
    expect(everyRow(db)).toEqual(before);
  });

  it('keep their reference measurements', async () => {
    const changes = { reference: { everyRuns: 2, samples: 64 } };
    const [whole, ...shards] = await Promise.all([run({}, changes), ...[0, 1, 2].map((i) => shard(i, {}, changes))]);
    const db = newLog();
    mergeLogs(
      shards.map((each) => each.db),
      { db },
    );
    const sql = 'SELECT point, trial, drift_deg, flagged FROM drift WHERE drift_deg NOT NULL ORDER BY point, trial';
    expect(whole.query(sql)).toHaveLength(5);
    expect(Log.read(db, (log) => log.query(sql))).toEqual(whole.query(sql));
  });

  it('may share a log with each other and the result, and resume measures what is missing', async () => {
    const db = newLog();
    for (const index of [0, 2]) await shard(index, { db });
    const { campaign, missingShards } = mergeLogs([db], { db });
    expect([campaign, missingShards]).toEqual([3, [1]]);
    expect(figuresOf(await resumeCampaign(3, { db }))).toEqual(figuresOf(await run()));
    await shard(1, { db });
    expect(mergeLogs([db], { db })).toMatchObject({ campaign: 3, status: 'done', runs: 10 });
  });
});

describe('merge refuses, and writes nothing for,', () => {
  it.each([
    ['another seed', () => shard(1, {}, { seed: 2 }), /another experiment.*seed was \d+ and is 2/],
    ['another override', () => shard(1, { set: { 'scene.paths': 2 } }), /another experiment.*paths/],
    ['another rig', () => shard(1, { rig: smallRig({ carrierHz: 2.4e9 }) }), /carrierHz was 5800000000/],
    ['another split', () => run({ shard: { index: 1, count: 2 } }), /number of shards was 3 and is 2/],
    ['a whole campaign', () => run(), /holds no shard/],
  ])('%s', async (_, other, reason) => {
    const logs = (await Promise.all([shard(0), other()])).map(({ db }) => db);
    const db = newLog();
    expect(() => mergeLogs(logs, { db })).toThrow(reason);
    expect(existsSync(db)).toBe(false);
  });

  it('a second measurement of runs that it has', async () => {
    const { db: path } = await shard(0);
    const db = newLog();
    mergeLogs([path], { db });
    const before = everyRow(db);
    new Sqlite(path).exec(`UPDATE stored_runs SET digest = 'other' WHERE id = 2`).close();
    expect(() => mergeLogs([path], { db })).toThrow(/other captures for point 0, trial 3/);
    expect(everyRow(db)).toEqual(before);
  });
});

describe('the commands', () => {
  it('name a shard that was killed, which resumes as that shard and then completes the merge', async () => {
    const { cwd, db } = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 20 }) });
    const RUN = ['run', 'experiment.yaml', '--progress', 'jsonl'];
    const MERGE = ['merge', '0.db', '1.db', '--json'];
    const other = beamrigJson([...RUN, '--shard', '0/2', '--db', '0.db'], { cwd });
    const killed = startBeamrig([...RUN, '--shard', '1/2', '--db', '1.db'], { cwd });
    await killed.printed('stderr', /"runsSaved":[1-9]\d*,"runsTotal":20/);
    await killed.stop('SIGKILL');
    await other;

    expect(await beamrig(MERGE, { cwd })).toMatchObject({ status: 1, stderr: 'warning: Shard 1/2 is unfinished.\n' });
    expect(await beamrigJson(['resume', '--db', '1.db'], { cwd })).toMatchObject({ shard: 1, runs: 20 });
    expect(figuresOf(await beamrigJson(MERGE, { cwd }))).toEqual(figuresOf(await run({}, { trials: 20 })));
    expect(verifyLog(db).ok).toBe(true);
  });

  it.each(['3/3', '1'])('refuse --shard %s', async (text) => {
    const { cwd, db } = smallProject();
    const { status, stderr } = await beamrig(['run', 'experiment.yaml', '--shard', text], { cwd });
    expect([status, existsSync(db)]).toEqual([2, false]);
    expect(stderr).toContain('from 0');
  });
});
