import Sqlite from 'better-sqlite3';
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { openForReading } from '../../db/connection.js';
import { Log } from '../../db/log.js';
import { MIGRATIONS } from '../../db/schema.js';
import { verifyLog } from '../../db/verify.js';
import { projectPath } from '../support/cli.js';
import { scratchLog, writeCampaign } from '../support/logs.js';

const stored = (name) => readFileSync(projectPath(`test/db/logs/${name}`));

function storedLog(version) {
  const path = scratchLog();
  writeFileSync(path, gunzipSync(stored(`format-${version}.db.gz`)));
  return path;
}

function withSqlite(path, read) {
  const db = new Sqlite(path);
  try {
    return read(db);
  } finally {
    db.close();
  }
}

const schemaOf = (path) => withSqlite(path, (db) => db.prepare('SELECT sql FROM sqlite_master ORDER BY name').all());
const versionOf = (path) => withSqlite(path, (db) => db.pragma('user_version', { simple: true }));

describe.each(MIGRATIONS.map((_, index) => index + 1))('a stored log of format %i', (version) => {
  it('opens whole, as the release that wrote it printed it', () => {
    const path = storedLog(version);
    expect(Log.read(path, (log) => log.summary())).toMatchObject(JSON.parse(stored(`format-${version}.json`)));
    expect(verifyLog(path)).toMatchObject({ ok: true, captures: 8 });
  });

  it('ends with the tables and views of a new log, and takes another campaign', async () => {
    const [old, fresh] = [storedLog(version), scratchLog()];
    expect(await writeCampaign(old)).toBe(2);
    await writeCampaign(fresh);
    expect(schemaOf(old)).toEqual(schemaOf(fresh));
  });
});

describe('a migration', () => {
  const ADD = 'ALTER TABLE stored_campaigns ADD COLUMN room TEXT;';

  it('runs when an older log is first read', () => {
    const path = storedLog(1);
    const db = openForReading(path, { migrations: [...MIGRATIONS, ADD] });
    expect(db.prepare('SELECT id, room FROM stored_campaigns').all()).toEqual([{ id: 1, room: null }]);
    db.close();
    expect(versionOf(path)).toBe(MIGRATIONS.length + 1);
  });

  it('leaves the log as it was if any step fails', () => {
    const path = storedLog(1);
    const before = schemaOf(path);
    const migrations = [...MIGRATIONS, ADD, 'DELETE FROM stored_captures; SELECT nonsense FROM nowhere;'];
    expect(() => openForReading(path, { migrations })).toThrow('no such table: nowhere');
    expect([versionOf(path), schemaOf(path)]).toEqual([1, before]);
    expect(verifyLog(path).captures).toBe(8);
  });
});
