import Sqlite from 'better-sqlite3';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { InputError } from '../../core/errors.js';
import { Log } from '../../db/log.js';
import { CampaignWriter } from '../../db/writer.js';
import { projectPath } from '../support/cli.js';
import { campaignStart, capture, scratchLog, sha256, writeCampaign, writeRun } from '../support/logs.js';
import { describeWith } from '../support/programs.js';

const query = (path, sql) => Log.read(path, (log) => log.query(sql));
const first = { point: 0, trial: 0 };

describe('writing a campaign', () => {
  it('keeps a capture as it was when written, though its bytes are part of a buffer that is then reused', async () => {
    const path = scratchLog();
    const writer = await CampaignWriter.start(path, campaignStart());
    const buffer = Buffer.from([9, 1, 2, 3, 4, 9]);
    const state = { beamformer: { phaseCodes: [1, 2] }, carrierHz: 28e9, surface: undefined };
    await writer.write({ type: 'run-start', run: first });
    await writer.write({ type: 'capture', run: first, capture: capture(5, { data: buffer.subarray(1, 5), state }) });
    buffer.fill(0);
    await writer.finish('interrupted');
    expect(query(path, 'SELECT seq, time, state, shape, data FROM captures')).toEqual([
      { seq: 5, time: 0.005, state: JSON.stringify(state), shape: '[1,1]', data: Buffer.from([1, 2, 3, 4]) },
    ]);
    expect(query(path, 'SELECT status FROM runs')).toEqual([{ status: 'interrupted' }]);
  });

  it('commits unasked, and reports only what a reader can already see', async () => {
    const path = scratchLog();
    const seen = [];
    const writer = await CampaignWriter.start(path, campaignStart(), {
      onProgress: (progress) => seen.push({ ...progress, readable: Log.read(path, (log) => log.summary().runs) }),
    });
    await writeRun(writer, first);
    await vi.waitFor(
      () => expect(seen.at(-1)).toEqual({ campaign: 1, runsSaved: 1, runsTotal: 6, readable: 1 }),
      60_000,
    );
    await writer.finish('done');
  });

  it('lets writers that start together share a new log, and stores each state once', async () => {
    const path = scratchLog();
    const ids = await Promise.all([writeCampaign(path), writeCampaign(path), writeCampaign(path)]);
    expect(ids.sort()).toEqual([1, 2, 3]);
    expect(query(path, 'SELECT count(*) AS n FROM captures GROUP BY campaign_id')).toEqual(Array(3).fill({ n: 12 }));
    expect(query(path, `SELECT id FROM stored_documents WHERE json LIKE '%phaseCodes%'`)).toHaveLength(2);
    expect(readdirSync(dirname(path))).toEqual(['beamrig.db']);
  });

  it('holds the measuring back while the log is locked, loses nothing, and stays near the size of the samples', async () => {
    const path = scratchLog();
    const writer = await CampaignWriter.start(path, campaignStart());
    const locker = new Sqlite(path).exec('BEGIN IMMEDIATE');
    const [total, record] = [2000, capture(0, { data: new Uint8Array(16384) })];
    let written = 0;
    const writing = (async () => {
      await writer.write({ type: 'run-start', run: first });
      for (; written < total; written++)
        await writer.write({ type: 'capture', run: first, capture: { ...record, seq: written } });
    })();
    await new Promise((resolve) => setTimeout(resolve, 700));
    expect(written).toBeLessThan(total);
    locker.close();
    await writing;
    await writer.finish('done');
    expect(query(path, 'SELECT count(*) AS n FROM captures')).toEqual([{ n: total }]);
    expect(statSync(path).size).toBeLessThan(1.2 * total * 16384);
  });

  it('stops with a clear error and a sound log when the disk takes no more', () => {
    const path = scratchLog();
    const script = `
      const { CampaignWriter } = await import(process.argv[1]);
      const writer = await CampaignWriter.start(process.argv[2], ${JSON.stringify(campaignStart())});
      const run = ${JSON.stringify(first)}, capture = { ...${JSON.stringify(capture(0))}, data: new Uint8Array(1e6) };
      try {
        await writer.write({ type: 'run-start', run });
        for (let seq = 0; seq < 100; seq++) await writer.write({ type: 'capture', run, capture: { ...capture, seq } });
      } catch (error) {
        console.log(error.code, error.message);
      }
      await writer.finish('failed').catch((error) => console.log('finish', error.code));`;
    const node = [process.execPath, '--input-type=module', '-e', script, projectPath('dist/db/writer.js'), path];
    const output = execFileSync('sh', ['-c', 'ulimit -f 4000; exec "$@"', 'sh', ...node], { encoding: 'utf8' });
    expect(output).toMatch(
      /^LOG_WRITE_FAILED Could not write the log .*beamrig\.db.*free space.*\nfinish LOG_WRITE_FAILED/,
    );
    expect(query(path, 'SELECT * FROM pragma_integrity_check')).toEqual([{ integrity_check: 'ok' }]);
    expect(query(path, 'SELECT status FROM campaigns')).toEqual([{ status: 'failed' }]);
  });
});

describe('files that are refused', () => {
  it.each([
    ['a text file', 'NOT_A_LOG', (path) => writeFileSync(path, 'name: first-sweep\n')],
    ["another program's database", 'NOT_A_LOG', (path) => new Sqlite(path).exec('CREATE TABLE runs (id)').close()],
    [
      'a log from a newer release',
      'LOG_TOO_NEW',
      async (path) => (await writeCampaign(path), new Sqlite(path).exec('PRAGMA user_version = 99').close()),
    ],
  ])('leaves %s untouched', async (_, code, create) => {
    const path = scratchLog();
    await create(path);
    const before = sha256(readFileSync(path));
    const error = await CampaignWriter.start(path, campaignStart()).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.code).toBe(code);
    expect(() => Log.open(path)).toThrow(error.message);
    expect(sha256(readFileSync(path))).toBe(before);
    expect(readdirSync(dirname(path))).toEqual(['beamrig.db']);
  });

  it('creates neither a missing folder nor, for a reader, a missing log', async () => {
    const folder = dirname(scratchLog());
    await expect(CampaignWriter.start(join(folder, 'new/a.db'), campaignStart())).rejects.toThrow('no folder');
    await expect(CampaignWriter.start(folder, campaignStart())).rejects.toThrow('not a beamrig log');
    expect(() => Log.open(join(folder, 'a.db'))).toThrow('There is no log');
    expect(readdirSync(folder)).toEqual([]);
  });
});

describeWith(['sqlite3'], 'the sqlite3 shell', () => {
  it('reads every view', async () => {
    const path = scratchLog();
    await writeCampaign(path, { events: [{ level: 'warning', code: 'CLIPPING', message: 'Clipped.' }] });
    const shell = (sql) => execFileSync('sqlite3', [path, sql], { encoding: 'utf8' }).trim();
    expect(shell('PRAGMA journal_mode; PRAGMA page_size; PRAGMA user_version')).toBe('wal\n16384\n1');
    expect(shell(`SELECT id, name, status, source, date(started_at) NOT NULL, experiment, rig FROM campaigns`)).toBe(
      '1|sweep|done|twin|1|{"procedure":"issac","seed":1}|{"name":"hybrid"}',
    );
    expect(shell('SELECT campaign_id, point, trial, params, status FROM runs WHERE id = 6')).toBe(
      '1|1|2|{"scene.snrDb":0}|done',
    );
    expect(
      shell('SELECT run_id, seq, device, tag, time, dtype, shape, unit, hex(data) FROM captures WHERE id = 2'),
    ).toBe('1|1|array|sweep|0.001|ci16_le|[1,3]|FS|0100FEFF0300FCFF05000100');
    expect(shell(`SELECT result ->> '$.anglesDeg[0]' FROM estimates WHERE run_id = 1 AND estimator = 'issac'`)).toBe(
      '20',
    );
    expect(shell(`SELECT name, value, weight FROM metrics WHERE run_id = 1 AND estimator = 'ls'`)).toBe('nmse|0.2|1.0');
    expect(shell('SELECT campaign_id, level, code, message FROM events')).toBe('1|warning|CLIPPING|Clipped.');
  });
});
