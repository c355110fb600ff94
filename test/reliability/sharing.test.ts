import Sqlite from 'better-sqlite3';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openForWriting } from '../../db/connection.js';
import { Log } from '../../db/log.js';
import { verifyLog } from '../../db/verify.js';
import { beamrigJson, scratchFolder, startBeamrig } from '../support/cli.js';
import { slowRig, smallProject, smallExperiment } from '../support/small-project.js';

const RUN = ['run', 'experiment.yaml', '--json', '--progress', 'jsonl'];

describe('one log', () => {
  it('takes two campaigns at once while it is queried without a pause', async () => {
    const { cwd, db, query } = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 10 }) });
    const commands = [startBeamrig(RUN, { cwd }), startBeamrig(RUN, { cwd })];
    await commands[0].printed('stderr', /runsSaved/);
    let outcomes;
    Promise.all(commands.map(({ finished }) => finished)).then((all) => (outcomes = all));
    const seen = new Set();
    while (!outcomes) {
      for (const { status } of query('SELECT status FROM campaigns')) seen.add(status);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    const [first, second] = outcomes.map(({ stdout }) => JSON.parse(stdout));
    expect([first.status, second.status, first.campaign + second.campaign]).toEqual(['done', 'done', 3]);
    expect(first.capturesSha256).toBe(second.capturesSha256);
    expect([seen.has('running'), seen.has('interrupted')]).toEqual([true, false]);
    expect(verifyLog(db)).toMatchObject({ ok: true, captures: 160 });
  });

  it.each([
    ['writers', 'BEGIN IMMEDIATE'],
    ['readers too', 'PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE'],
  ])('makes a campaign wait, and say so, for as long as another program locks out %s', async (_, lock) => {
    const { cwd, db } = smallProject();
    const { capturesSha256 } = await beamrigJson(RUN, { cwd });
    const locker = new Sqlite(db).exec(lock);
    const command = startBeamrig(RUN, { cwd });
    await command.printed('stderr', /Another program has locked/);
    locker.close();
    expect(JSON.parse((await command.finished).stdout)).toMatchObject({ status: 'done', capturesSha256 });
  });

  it('lets a campaign be stopped while it waits for a lock at its start', async () => {
    const { cwd, db, query } = smallProject();
    await beamrigJson(RUN, { cwd });
    const locker = new Sqlite(db).exec('BEGIN IMMEDIATE');
    const command = startBeamrig(RUN, { cwd });
    await command.printed('stderr', /Another program has locked/);
    const { status, stdout } = await command.stop('SIGTERM');
    locker.close();
    expect([status, JSON.parse(stdout).error.code]).toEqual([1, 'INTERRUPTED']);
    expect(query('SELECT status FROM campaigns')).toEqual([{ status: 'done' }]);
  });

  it('lets Ctrl-C, pressed again, end a campaign whose last runs a lock keeps out', async () => {
    const { cwd, db } = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 1000 }) });
    const command = startBeamrig(RUN, { cwd });
    await command.printed('stderr', /"runsSaved":[1-9]/);
    const locker = new Sqlite(db, { timeout: 60_000 }).exec('BEGIN IMMEDIATE');
    const pressing = setInterval(() => command.stop('SIGINT'), 500);
    const { stderr } = await command.finished;
    clearInterval(pressing);
    locker.close();
    expect(stderr).toMatch(/error: Ended without cleaning up[^\n]*\n$/);
    expect(verifyLog(db).ok).toBe(true);
  });

  it.each([
    ['declines it', () => 'delete'],
    [
      'has no working locks',
      () => {
        throw new Sqlite.SqliteError('locking protocol', 'SQLITE_PROTOCOL');
      },
    ],
  ])('needs write-ahead logging, and suggests a local disk where SQLite %s', (_, answer) => {
    const pragma = vi.spyOn(Sqlite.prototype, 'pragma').mockImplementation(answer);
    onTestFinished(() => pragma.mockRestore());
    expect(() => openForWriting(join(scratchFolder(), 'beamrig.db'))).toThrow(/write-ahead logging.*local disk/);
  });

  it('is whole in its one file once a campaign has ended, though a reader stays connected', async () => {
    const { cwd, db } = smallProject();
    await beamrigJson(RUN, { cwd });
    const reader = Log.open(db);
    await beamrigJson(RUN, { cwd });
    const copy = join(scratchFolder(), 'copy.db');
    copyFileSync(db, copy);
    reader.close();
    expect(verifyLog(copy)).toMatchObject({ ok: true, captures: 48 });
  });

  it('shows a dead campaign as interrupted to other programs, once its heartbeat is missed', async () => {
    const { cwd, db } = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 1000 }) });
    const command = startBeamrig(RUN, { cwd });
    await command.printed('stderr', /"runsSaved":[1-9]/);
    const other = new Sqlite(db);
    const status = () => other.prepare('SELECT status FROM campaigns').pluck().get();
    expect(status()).toBe('running');
    await command.stop('SIGKILL');
    other.exec(`UPDATE stored_campaigns SET alive_at = strftime('%Y-%m-%dT%H:%M:%fZ', alive_at, '-31 seconds')`);
    expect(status()).toBe('interrupted');
    other.close();
  });
});
