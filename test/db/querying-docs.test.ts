import Sqlite from 'better-sqlite3';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { decodeSamples } from '../../core/samples.js';
import { Log } from '../../db/log.js';
import { VIEWS } from '../../db/schema.js';
import { projectPath } from '../support/cli.js';
import { writePattern } from '../support/logs.js';
import { describeWith } from '../support/programs.js';

const page = (name) => readFileSync(projectPath(`docs/${name}.md`), 'utf8');
const blocks = (language) =>
  page('querying')
    .split(`\`\`\`${language}\n`)
    .slice(1)
    .map((rest) => rest.split('```')[0]);

describeWith(['sqlite3', 'python3'], 'the manual of the log', () => {
  let cwd, db, twin, clipped;
  const ask = (question) => Log.read(db, (log) => log.query(blocks('sql')[question - 1]));
  const valueOf = ({ summary }, metric, estimator, point = 0) =>
    summary.find((row) => row.metric === metric && row.estimator === estimator && row.point === point).value;

  beforeAll(async () => {
    cwd = mkdtempSync(join(tmpdir(), 'beamrig-test-'));
    db = join(cwd, 'beamrig.db');
    const experiment = projectPath('examples/first-sweep.yaml');
    twin = await runCampaign(experiment, { db, set: { trials: 2 }, tags: ['paper'], notes: ['Figure 2'] });
    clipped = await runCampaign(experiment, { db, set: { trials: 1, 'devices.array.receiver.gainDb': -10 } });
    await writePattern(db);
    new Sqlite(db).exec(`UPDATE stored_campaigns SET source = 'hardware' WHERE id = 2`).close();
    return () => rmSync(cwd, { recursive: true });
  });

  it('answers its ten questions rightly', () => {
    expect(blocks('sql')).toHaveLength(10);
    expect(ask(1)).toMatchObject([{ id: 1, notes: 'Figure 2' }]);
    const nmseDb = 10 * Math.log10(valueOf(twin, 'nmse', 'issac'));
    expect(ask(2)[0]).toEqual({ snr_db: -15, estimator: 'issac', nmse_db: expect.closeTo(nmseDb, 9), runs: 2 });
    expect(ask(3).map((row) => row.issac_wins)).toEqual([1, 1, 1, 1]);
    expect(ask(4)[0].nmse).toBeGreaterThanOrEqual(valueOf(twin, 'nmse', 'issac'));
    const errorsDeg = ask(5).map((row) => row.error_deg);
    expect(errorsDeg).toHaveLength(8 * 4);
    expect(errorsDeg.filter((error) => error < 1).length).toBeGreaterThan(16);
    const behind = valueOf(clipped, 'heldOutNmse', 'ls', 3) / valueOf(twin, 'heldOutNmse', 'ls', 3);
    expect(ask(6).at(-1)).toMatchObject({ estimator: 'ls', behind_db: expect.closeTo(10 * Math.log10(behind), 9) });
    expect(ask(7)).toEqual([{ setting: '$.devices.array.receiver.gainDb', first: -42, second: -10 }]);
    expect(ask(8)).toContainEqual(expect.objectContaining({ campaign_id: 2, code: 'CLIPPING' }));
    const [{ gain_db, phase_codes }] = ask(9);
    expect([gain_db, JSON.parse(phase_codes).length]).toEqual([-42, 4 * 64]);
    expect(ask(10)).toEqual([{ campaign_id: 3, pattern: 3, azimuth_deg: 30, elevation_deg: 0, power_dbm: -37 }]);
  });

  it('asks questions that the sqlite3 shell answers too', () => {
    blocks('sql').forEach((sql, i) => {
      const rows = JSON.parse(execFileSync('sqlite3', ['-readonly', '-json', db, sql], { encoding: 'utf8' }));
      expect(rows).toHaveLength(ask(i + 1).length);
    });
  });

  it('lists every column of every view', () => {
    for (const view of VIEWS) {
      const row = page('log')
        .split('\n')
        .find((line) => line.startsWith(`| \`${view}\``));
      const listed = Array.from(row.matchAll(/`(\w+)`/g), ([, name]) => name).slice(1);
      expect(listed).toEqual(Log.read(db, (log) => log.queryRows(`SELECT * FROM ${view}`).columns));
    }
  });

  it('loads captures in Python', () => {
    const script = `${blocks('python')[0]}\nprint(json.dumps([sweep.shape, sweep[0, 1, 2].real, sweep[0, 1, 2].imag]))`;
    const [shape, re, im] = JSON.parse(execFileSync('python3', ['-c', script], { cwd, encoding: 'utf8' }));
    const { data } = decodeSamples(Log.read(db, (log) => log.capture(1)));
    expect([shape, re, im]).toEqual([[16, 4, 100], data[2 * 102], data[2 * 102 + 1]]);
  });
});
