import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { accessOf, buildDashboard, serveDashboard } from '../../dashboard/server.js';
import { Log } from '../../db/log.js';
import { projectPath, startBeamrig } from '../support/cli.js';
import { capture, counting, scratchLog, writeCampaign } from '../support/logs.js';
import { smallProject } from '../support/small-project.js';

const RUNAWAY = `${counting()} SELECT count(*) FROM counted`;

const post = (url, body, signal) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body), signal });

async function logOfOne(changes) {
  const db = scratchLog();
  await writeCampaign(db, changes);
  return db;
}

async function serving(db) {
  const { url, close } = await serveDashboard(db);
  onTestFinished(close);
  return url;
}

// These requests are injected, so nothing listens on the addresses that they name.
describe("the dashboard's guards", () => {
  const statusOf = async (app, headers, url = '/api/campaigns') => (await app.inject({ url, headers })).statusCode;

  it('answers only to its own name, and only to its own pages', async () => {
    const app = buildDashboard(await logOfOne(), accessOf({}));
    const host = '127.0.0.1:8470';
    const cases = [
      [{ host }, 200],
      [{ host: 'localhost:9000' }, 200],
      [{ host: '[::1]:8470' }, 200],
      [{ host, origin: `http://${host}` }, 200],
      [{ host: 'site.example:8470' }, 403],
      [{ host: '127.0.0.1.site.example' }, 403],
      [{ host, origin: 'http://site.example' }, 403],
      [{ host, origin: 'http://127.0.0.1:9000' }, 403],
      [{ host, origin: 'null' }, 403],
      [{ host, 'sec-fetch-site': 'cross-site' }, 403],
    ];
    for (const [headers, status] of cases) expect([headers, await statusOf(app, headers)]).toEqual([headers, status]);
    expect(await statusOf(app, { host, 'sec-fetch-site': 'cross-site' }, '/campaigns/1')).toBe(200);

    const form = { method: 'POST', url: '/api/campaigns/1/annotations', payload: '{"tags":["x"]}' };
    expect((await app.inject({ ...form, headers: { 'content-type': 'text/plain' } })).statusCode).toBe(400);
  });

  it('needs its token on any other address, for pages and data alike', async () => {
    const access = accessOf({ host: '0.0.0.0' });
    const app = buildDashboard(await logOfOne(), access);
    const host = '192.0.2.7:8470';
    for (const url of ['/', '/api/campaigns', '/api/campaigns?token=wrong'])
      expect(await statusOf(app, { host }, url)).toBe(401);
    const { headers } = await app.inject({ url: `/?token=${access.token}`, headers: { host } });
    const [cookie] = headers['set-cookie'].split(';');
    expect(await statusOf(app, { host, cookie })).toBe(200);
    expect(await statusOf(app, { host, cookie: `${cookie}x` })).toBe(401);
    expect(await statusOf(app, { host, authorization: `Bearer ${access.token}` })).toBe(200);
    expect(await statusOf(app, { host: 'site.example', cookie })).toBe(403);
    expect(() => accessOf({ token: 'short' })).toThrow('at least 16');
  });
});

describe("the dashboard's routes", () => {
  it('are all in the manual, and all answer', async () => {
    const app = buildDashboard(await logOfOne(), accessOf({}));
    const manual = readFileSync(projectPath('docs/dashboard.md'), 'utf8');
    const listed = Array.from(manual.matchAll(/^\| `(GET|POST) (\S+)`/gm), ([, method, route]) => ({ method, route }));
    const served = app.printRoutes({ commonPrefix: false }).match(/\((GET|POST)/g).length;
    const pages = 10;
    expect(listed).toHaveLength(served - pages);

    const queries = {
      table: 'campaigns=1',
      compare: 'campaigns=1',
      'chart.csv': 'campaigns=1',
      'query.csv': 'sql=SELECT+1',
    };
    for (const { route } of listed.filter(({ method }) => method === 'GET')) {
      const path = route.replace(/CAMPAIGN|ID/, '1').replace('FORMAT', 'csv');
      const { statusCode } = await app.inject(`${path}?${queries[path.split('/')[2]] ?? ''}`);
      expect([route, statusCode]).toEqual([route, 200]);
    }
    expect((await app.inject('/api/captures/1/data')).rawPayload).toEqual(Buffer.from(capture(0).data));
  });

  it('find runs by their swept values, and give those as JSON', async () => {
    const app = buildDashboard(await logOfOne(), accessOf({}));
    const { total, rows } = (await app.inject('/api/campaigns/1/runs?where=snrDb=-5..5')).json();
    expect([total, rows.map(({ params }) => params)]).toEqual([3, Array(3).fill({ 'scene.snrDb': 0 })]);
  });

  it.each([
    ['mean', 'linear', (1 * 0 + 3 * 20) / 4],
    ['powerMean', 'linear', 10 * Math.log10((1 * 1 + 3 * 100) / 4)],
  ])('open the console with a query that gives the %s of the charts', async (statistic, axis, expected) => {
    const endOf = ({ trial }) => ({
      metrics: [{ estimator: 'a', name: 'x', value: 20 * trial, weight: 1 + 2 * trial }],
    });
    const db = await logOfOne({
      sweep: [{}],
      trials: 2,
      endOf,
      metrics: [{ name: 'x', title: 'X', statistics: [statistic], axis }],
    });
    const { sql } = (await buildDashboard(db, accessOf({})).inject('/api/first-query')).json();
    expect(Log.read(db, (log) => log.query(sql))[0][statistic]).toBeCloseTo(expected, 9);
    for (const write of ['DELETE FROM runs', 'DELETE FROM stored_runs', 'drop table nothing'])
      expect(() => Log.read(db, (log) => log.query(write))).toThrow('read-only');
  });

  it('ask a browser for its token on a page', async () => {
    const app = buildDashboard(await logOfOne(), accessOf({ token: 'a-token-for-this-test' }));
    const { statusCode, body } = await app.inject({ url: '/', headers: { accept: 'text/html,*/*' } });
    expect([statusCode, body]).toEqual([401, expect.stringMatching(/^<!doctype html>.*<input name="token"/)]);
  });

  it('say what is wrong with a request', async () => {
    const app = buildDashboard(await logOfOne(), accessOf({}));
    const cases = [
      ['/api/campaigns/9', 404, 'UNKNOWN_CAMPAIGN'],
      ['/api/runs/99', 404, 'UNKNOWN_RUN'],
      ['/api/campaigns?status=finished', 400, 'BAD_SETTING'],
      ['/api/captures/x', 400, 'BAD_SETTING'],
      ['/api/chart.svg?campaigns=1&out=x.svg', 400, 'BAD_SETTING'],
      ['/api/query.csv?sql=DELETE+FROM+stored_runs', 400, 'BAD_QUERY'],
      ['/package.json', 404, 'UNKNOWN_ROUTE'],
      [{ method: 'POST', url: '/api/campaigns/1/request', payload: { request: 'stop' } }, 409, 'NOT_RUNNING'],
    ];
    for (const [request, status, code] of cases) {
      const reply = await app.inject(request);
      expect([request, reply.statusCode, reply.json().error.code]).toEqual([request, status, code]);
    }
  });

  it("judge each device's health by the events that name it", async () => {
    const warning = (code, device) => ({ level: 'warning', code, message: `"${device}" on a link.` });
    const events = [warning('LINK_LOST', 'a'), warning('RECONNECTED', 'a'), warning('LINK_LOST', 'b')];
    const app = buildDashboard(await logOfOne({ devices: { a: {}, b: {}, c: {} }, events }), accessOf({}));
    const { devices } = (await app.inject('/api/campaigns/1/live')).json();
    expect(devices.map(({ health }) => health)).toEqual(['troubled', 'lost', 'well']);
  });
});

describe('a dashboard under strain', () => {
  it('goes on answering beside runaway queries, and frees their places when their pages close', async () => {
    const url = await serving(await logOfOne());
    const pages = new AbortController();
    const four = Array.from({ length: 4 }, () => post(`${url}/api/query`, { sql: RUNAWAY }, pages.signal));
    expect((await Promise.race(four)).status).toBe(429);
    expect((await fetch(`${url}/api/campaigns`)).status).toBe(200);
    pages.abort();
    await Promise.allSettled(four);
    const answer = async () => (await post(`${url}/api/query`, { sql: 'SELECT 1 AS one' })).json();
    await expect.poll(answer, { timeout: 60_000 }).toEqual({ columns: ['one'], rows: [[1]], more: false });
  });

  it('changes nothing in a campaign while a reader is stalled in the middle of the log', async () => {
    const { db, experiment } = smallProject();
    const alone = await runCampaign(experiment, { db });
    const sql = `${counting()} SELECT state FROM counted CROSS JOIN captures`;
    const stalled = await fetch(`${await serving(db)}/api/query.csv?${new URLSearchParams({ sql })}`);
    const watched = await runCampaign(experiment, { db });
    expect([stalled.status, watched.status, watched.capturesSha256]).toEqual([200, 'done', alone.capturesSha256]);
    await stalled.body.cancel();
  });

  it('stops on Ctrl-C with a download open', async () => {
    const server = startBeamrig(['serve', '--port', '0'], { cwd: dirname(await logOfOne()) });
    const [url] = await server.printed('stdout', /http:\/\/127\.0\.0\.1:\d+/);
    const sql = `${counting()} SELECT n FROM counted WHERE n <= 1000`;
    const download = await fetch(`${url}/api/query.csv?${new URLSearchParams({ sql })}`);
    expect((await server.stop('SIGINT')).status).toBe(0);
    await expect(download.text()).rejects.toThrow();
  });
});
