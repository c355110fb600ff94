import { chromium } from 'playwright-core';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { LevelWatch } from '../../controller/open-rig/level-watch.js';
import { openRig } from '../../controller/open-rig/open-rig.js';
import { buildDashboard, serveBench } from '../../dashboard/server.js';
import { startBeamrig } from '../support/cli.js';
import { describeWith, findProgram } from '../support/programs.js';
import { smallProject, smallRig } from '../support/small-project.js';
import { lossDb, surfaceRig } from '../support/surface-rig.js';

const poll = (read) => expect.poll(read, { timeout: 60_000 });

async function openBench(written) {
  const project = smallProject({ rig: written });
  const rig = await openRig(project.rig, { db: project.db, signal: new AbortController().signal });
  const watch = new LevelWatch(rig);
  onTestFinished(async () => {
    watch.stop();
    await rig.close();
  });
  return { ...project, rig, watch };
}

describe('the routes of the bench', () => {
  const transmit = { method: 'POST', url: '/api/bench/devices/generator/transmit', body: {} };

  it('exist only with a rig, and only under the guards', async () => {
    const { db, rig, watch } = await openBench(surfaceRig());
    const access = { host: '127.0.0.1' };
    const statusOf = async (app, request) => (await app.inject(request)).statusCode;
    const app = buildDashboard(db, access, { rig, watch });
    expect(await statusOf(buildDashboard(db, access), transmit)).toBe(404);
    expect(await statusOf(app, { ...transmit, headers: { origin: 'http://site.example' } })).toBe(403);
    expect(await statusOf(buildDashboard(db, { ...access, token: 'a'.repeat(16) }, { rig, watch }), transmit)).toBe(
      401,
    );
    expect(await statusOf(app, { ...transmit, body: { powerDbm: 11 } })).toBe(400);
    expect(rig.device('generator').state.transmitter.on).toBe(false);
  });

  it.each([
    ['array', smallRig()],
    [
      'ris',
      surfaceRig({ ris: { geometry: { kind: 'planar', rows: 2, columns: 16, spacing: 0.5 }, surface: { bits: 3 } } }),
    ],
  ])('draw the beam of "%s" where it was steered', async (name, written) => {
    const { db, rig, watch } = await openBench(written);
    await rig.device(name).steer({ azimuthDeg: 30 });
    const app = buildDashboard(db, { host: '127.0.0.1' }, { rig, watch });
    const [{ data }] = (await app.inject(`/api/bench/devices/${name}/beam`)).json().series;
    expect(Math.abs(data.reduce((best, point) => (point.y > best.y ? point : best)).x - 30)).toBeLessThan(0.5);
  });

  it('switch the transmitter off once nobody asks anything', async () => {
    const { cwd, query } = smallProject({ rig: surfaceRig() });
    const command = startBeamrig(['console', 'rig.yaml', '--serve', '--port', '0', '--json'], { cwd });
    const { url } = JSON.parse((await command.printed('stdout', /.*\n/))[0]);
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' };
    expect((await fetch(new URL(transmit.url, url), post)).status).toBe(200);
    await command.printed('stderr', /No page is open/);
    command.stdin.end('quit\n');
    expect((await command.finished).status).toBe(0);
    const switches = `SELECT message ->> '$.state.on' AS isOn FROM events WHERE code = 'SET' AND isOn NOT NULL`;
    expect(query(switches)).toEqual([{ isOn: 1 }, { isOn: 0 }]);
  });
});

describeWith(['chromium'], 'the bench in a browser', () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findProgram('chromium') });
    return () => browser.close();
  });

  async function open(written, width) {
    const bench = await openBench(written);
    const { url, close } = await serveBench(bench, { db: bench.db });
    const page = await browser.newPage({ viewport: { width, height: 740 } });
    const faults = [];
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.message));
    onTestFinished(async () => {
      expect([faults, await page.evaluate('document.documentElement.scrollWidth - innerWidth')]).toEqual([[], 0]);
      await page.close();
      await close();
    });
    await page.goto(url);
    return { ...bench, page, click: (name) => page.getByRole('button', { name, exact: true }).click() };
  }

  it('on a phone: transmits, watches, takes clicks on a surface, and makes all safe', async () => {
    const { page, click, rig, watch } = await open(surfaceRig(), 360);
    const level = async () => parseFloat(await page.locator('.level output').textContent());
    await click('Transmit');
    await click('Watch sensor');
    const before = await level();
    for (const element of [0, 1, 2, 3]) await page.locator('.surface rect').nth(element).click();
    await poll(async () => Math.abs((await level()) - before - lossDb(4))).toBeLessThan(0.15);
    expect(await page.locator('.level .muted').textContent()).toBe(`peak ${before.toFixed(1)}`);
    await click('Make all safe');
    await page.getByText('No transmitter is on').waitFor();
    expect([watch.watching, rig.device('generator').state.transmitter.on]).toEqual([undefined, false]);
    expect((await rig.close()).captures).toBe(0);
  });

  it("on a wide screen: shows an array's beam and spectrum, logs when asked, and explains a refusal", async () => {
    const { page, click, query } = await open(smallRig(), 1280);
    await page.getByLabel('Log each reading').check();
    await click('Watch array');
    await page.getByText('Power (dBFS)').first().waitFor({ state: 'attached' });
    await page.getByText('Array gain (dB)').first().waitFor({ state: 'attached' });
    await poll(() => query('SELECT id FROM captures').length).toBeGreaterThan(1);
    await page.getByRole('spinbutton', { name: 'Azimuth (°)' }).fill('120');
    await click('Steer');
    expect(await page.getByRole('alert').textContent()).toMatch(/azimuthDeg is 120/);
    expect(await page.getByRole('button', { name: 'Move' }).count()).toBe(0);
  });
});
