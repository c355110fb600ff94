import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import * as beamrig from '../index.js';
import { scratchFolder } from './support/cli.js';

it('runs, reads and verifies a campaign through the library alone', async () => {
  const folder = scratchFolder();
  const db = join(folder, 'beamrig.db');
  const { experiment } = await beamrig.initProject(folder);
  const { campaign } = await beamrig.runCampaign(experiment, { db, set: { trials: 2 } });
  expect(beamrig.Log.read({ db }, (log) => log.query('SELECT count(*) AS runs FROM runs'))).toEqual([{ runs: 8 }]);
  expect((await beamrig.resumeCampaign(campaign, { db })).status).toBe('done');
  expect(beamrig.verifyLog({ db }).ok).toBe(true);
});

const CALLS = {
  '{ db }': (db) => ({
    open: () => beamrig.Log.open({ db }),
    read: (reading) => beamrig.Log.read({ db }, reading),
    verify: () => beamrig.verifyLog({ db }),
    annotate: (campaign, changes) => beamrig.annotate(campaign, { db, ...changes }),
    control: (campaign, request) => beamrig.controlCampaign(campaign, request, { db }),
    query: (sql, limits) => beamrig.streamQuery(sql, { db, ...limits }),
    chart: (campaigns, options) => beamrig.chartOf(campaigns, { db, ...options }),
    serve: (options) => beamrig.serveDashboard({ db, ...options }),
  }),
  'a first argument': (db) => ({
    open: () => beamrig.Log.open(db),
    read: (reading) => beamrig.Log.read(db, reading),
    verify: () => beamrig.verifyLog(db),
    annotate: (campaign, changes) => beamrig.annotate(db, campaign, changes),
    control: (campaign, request) => beamrig.controlCampaign(db, campaign, request),
    query: (sql, limits) => beamrig.streamQuery(db, sql, limits),
    chart: (campaigns, options) => beamrig.chartOf(db, campaigns, options),
    serve: (options) => beamrig.serveDashboard(db, options),
  }),
};

it.each(Object.keys(CALLS))('takes the log as %s', async (form) => {
  const folder = scratchFolder();
  const db = join(folder, 'elsewhere.db');
  const { experiment } = await beamrig.initProject(folder);
  const { captures } = await beamrig.runCampaign(experiment, { db, workers: 1, set: { trials: 1 } });
  const call = CALLS[form](db);

  const log = call.open();
  log.close();
  expect([log.path, call.read(({ path }) => path)]).toEqual([db, db]);
  expect(call.verify()).toMatchObject({ ok: true, captures });
  expect(call.annotate('latest', { tags: ['kept'] }).tags).toEqual(['kept']);
  expect(() => call.control('latest', 'stop')).toThrow('Campaign 1 is not running.');
  const rows = [];
  for await (const batch of call.query("SELECT count(*), 'abcdefgh' FROM runs", { maxCharacters: 4 }))
    rows.push(...batch.rows);
  expect(rows).toEqual([[4, expect.stringMatching(/^abcd?…$/)]]);
  expect(JSON.stringify(await call.chart([1], { xLabel: 'My label' }))).toContain('My label');

  const { url, close } = await call.serve({ token: 'a-token-of-16-letters' });
  onTestFinished(close);
  const address = new URL(url);
  expect(address.search).toBe('?token=a-token-of-16-letters');
  const headers = { authorization: 'Bearer a-token-of-16-letters' };
  expect(await (await fetch(new URL('/api/campaigns', url), { headers })).text()).toContain('kept');
});

it('estimates from arrays in memory', async () => {
  const snapshots = beamrig.tabulate([8, 1], (element) => {
    const phase = Math.PI * element * Math.sin((20 * Math.PI) / 180);
    return { re: Math.cos(phase), im: Math.sin(phase) };
  });
  const { result } = await beamrig.estimate('bartlett', { snapshots }, { spacing: 0.5, sources: 1 });
  expect(result.anglesDeg[0]).toBeCloseTo(20, 2);
});
