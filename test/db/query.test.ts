import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Log } from '../../db/log.js';
import { streamQuery } from '../../db/query-stream.js';
import { firstRows } from '../../db/query-output.js';
import { beamrig, beamrigJson, startBeamrig } from '../support/cli.js';
import { counting, scratchLog, writeCampaign } from '../support/logs.js';

async function logOfOne(changes) {
  const db = scratchLog();
  await writeCampaign(db, changes);
  return { db, cwd: dirname(db) };
}

describe('query', () => {
  it('prints a table, CSV in which names stay text, and JSON', async () => {
    const { cwd } = await logOfOne({ name: '=SUM(A1), "x"' });
    const sql = `SELECT name, -1.5 AS value, NULL AS none, x'0102' AS data FROM campaigns`;
    expect((await beamrig(['query', sql], { cwd })).stdout).toMatch(
      /^name +value +none +data\n=SUM.* -1\.5 +<2 bytes>\n$/,
    );
    expect((await beamrig(['query', sql, '--csv'], { cwd })).stdout).toBe(
      `name,value,none,data\n"'=SUM(A1), ""x""",-1.5,,<2 bytes>\n`,
    );
    const rows = await beamrigJson(['query', `${counting(2000)} SELECT n FROM counted`], { cwd });
    expect(rows).toEqual(Array.from({ length: 2000 }, (_, i) => ({ n: i + 1 })));
  });

  it('refuses all that is not one reading, and leaves the log as it was', async () => {
    const { db, cwd } = await logOfOne();
    const before = readFileSync(db);
    const writings = [
      'DELETE FROM stored_metrics RETURNING *',
      'SELECT 1; DROP TABLE stored_metrics',
      'PRAGMA user_version = 9',
      `VACUUM INTO '${cwd}/copy.db'`,
      `ATTACH '${cwd}/other.db' AS other`,
      '',
    ];
    for (const sql of writings) {
      expect(() => Log.read(db, (log) => log.query(sql))).toThrow(expect.objectContaining({ code: 'BAD_QUERY' }));
    }
    expect(readFileSync(db).equals(before)).toBe(true);
    const { status, stderr } = await beamrig(['query', 'SELECT vaule FROM metrics'], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining('Did you mean "value"?')]);
  });

  it('stops a query that never gives a row at its time limit, and one that never ends on Ctrl-C', async () => {
    const { db, cwd } = await logOfOne();
    const stuck = streamQuery(db, `${counting()} SELECT count(*) FROM counted`, { timeoutS: 0.5 });
    await expect(firstRows(stuck, 1)).rejects.toMatchObject({ code: 'QUERY_TIMEOUT' });

    const endless = startBeamrig(['query', `${counting()} SELECT n FROM counted WHERE n <= 1000`, '--csv'], { cwd });
    await endless.printed('stdout', /^1000$/m);
    expect(await endless.stop('SIGINT')).toMatchObject({ status: 1, stderr: expect.stringContaining('was stopped') });
  });
});
