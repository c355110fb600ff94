import Sqlite from 'better-sqlite3';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { exportCampaign } from '../../controller/analysis/export.js';
import { reestimate } from '../../controller/analysis/reestimating/reestimate.js';
import { InputError } from '../../core/errors.js';
import { Log } from '../../db/log.js';
import { verifyLog } from '../../db/verify.js';
import { beamrig, beamrigJson } from '../support/cli.js';
import { smallProject, smallExperiment } from '../support/small-project.js';

async function finishedProject(changes) {
  const project = smallProject({ experiment: smallExperiment(changes) });
  await runCampaign(project.experiment, { db: project.db });
  return project;
}

function flipByte(path, offset) {
  const bytes = readFileSync(path);
  bytes[offset] ^= 1;
  writeFileSync(path, bytes);
}

describe('verify', () => {
  it.each(['all', 'metrics'])('passes a sound log under keep: %s', async (keep) => {
    const { cwd } = await finishedProject({ keep });
    const captures = keep === 'all' ? 24 : 0;
    expect(await beamrigJson(['verify'], { cwd })).toEqual({ ok: true, captures, damaged: 0, damage: [] });
  });

  it('exits 1 and names the capture in whose samples one bit is flipped', async () => {
    const { cwd, db, query } = await finishedProject();
    const [{ data }] = query('SELECT data FROM captures WHERE id = 18');
    flipByte(db, readFileSync(db).indexOf(data) + 7);
    const { status, stdout } = await beamrig(['verify'], { cwd });
    expect(status).toBe(1);
    expect(stdout).toContain('Capture 18 (campaign 1, point 1, trial 1): its samples do not match their SHA-256.');
  });

  it("finds a flipped bit in any byte of a capture's row that changes what the views give", async () => {
    const { db, query } = await finishedProject({ sweep: {}, trials: 1, settings: { snapshots: 1 } });
    const sound = readFileSync(db);
    const captures = () =>
      JSON.stringify(
        query('SELECT run_id, seq, device, tag, time, state, dtype, shape, scale, unit, sha256, data FROM captures'),
      );
    const [expected, [{ sha256 }]] = [captures(), query('SELECT sha256 FROM captures WHERE id = 2')];
    const hashAt = sound.indexOf(sha256);
    const missed = [];
    let found = 0;
    for (let offset = hashAt - 65; offset < hashAt + 80; offset++) {
      writeFileSync(db, sound);
      flipByte(db, offset);
      if (!verifyLog(db).ok) found++;
      else if (captures() !== expected) missed.push(offset - hashAt);
    }
    expect(missed).toEqual([]);
    expect(found).toBeGreaterThan(130);
  });

  it.each([
    [
      'a state',
      `UPDATE stored_documents SET json = replace(json, '"on":true', '"on":false')`,
      /Capture 1 .*its state is damaged/,
    ],
    ['a shape', `UPDATE stored_captures SET shape = '[16,2]' WHERE id = 3`, /Capture 3 .*its shape/],
    ['a lost capture', 'DELETE FROM stored_captures WHERE id = 6', /point 0, trial 1\) has 3 of its 4 captures/],
    ["a run's lost captures", 'DELETE FROM stored_captures WHERE run_id = 1', /has 0 of its 4 captures/],
    ["a run's status", `UPDATE stored_runs SET status = 'dond' WHERE id = 2`, /has 5 finished runs, and saved 6/],
    ['swept values', `UPDATE stored_points SET params = 'z}' WHERE point = 1`, /point 1, are not JSON/],
  ])('names %s', async (_, change, message) => {
    const { db } = await finishedProject();
    new Sqlite(db).exec(change).close();
    expect(verifyLog(db).damage.join('\n')).toMatch(message);
  });

  it('reports a file that is cut short or has lost a page, and refuses one that is no log', async () => {
    const { db } = await finishedProject();
    const sound = readFileSync(db);
    writeFileSync(db, sound.subarray(0, sound.length / 2));
    expect(verifyLog(db)).toMatchObject({ ok: false, damage: [expect.stringContaining('malformed')] });
    for (let page = 16384; page < sound.length; page += 16384) {
      writeFileSync(db, Buffer.from(sound).fill(0, page, page + 16384));
      expect(verifyLog(db).ok).toBe(false);
    }
    writeFileSync(db, 'name: not a log, but long enough to have a header');
    expect(() => verifyLog(db)).toThrow(InputError);
  });

  it('does not call a log damaged that it cannot open', async () => {
    const { db } = await finishedProject();
    mkdirSync(`${db}-wal`);
    expect(() => verifyLog(db)).toThrow(/Could not read the log/);
  });
});

describe('a damaged log', () => {
  it('is exported and estimated from with a warning that names the capture', async () => {
    const { db, query } = await finishedProject();
    const [{ data }] = query('SELECT data FROM captures WHERE id = 18');
    flipByte(db, readFileSync(db).indexOf(data) + 7);
    const expected = { code: 'CAPTURE_DAMAGED', message: expect.stringContaining('capture 18 ') };
    expect((await exportCampaign(1, `${db}.npz`, { db })).warnings).toEqual([expected]);
    const warnings = [];
    await reestimate(1, { db, estimators: ['best-beam'], onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toContainEqual(expected);
  });

  it('is called so where a page or its JSON cannot be read', async () => {
    const { db, query } = await finishedProject();
    const [{ rootpage }] = query(`SELECT rootpage FROM sqlite_master WHERE name = 'stored_captures'`);
    flipByte(db, (rootpage - 1) * 16384);
    await expect(exportCampaign(1, `${db}.npz`, { db })).rejects.toThrow(/Could not read the log.*damaged/);
    flipByte(db, readFileSync(db).indexOf('{"scene.snrDb":20}'));
    expect(() => Log.read(db, (log) => log.summary())).toThrow(/Could not read the log.*damaged/);
  });
});
