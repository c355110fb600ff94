import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { resumeCampaign } from '../../controller/campaigns/resume.js';
import { serveDashboard } from '../../dashboard/server.js';
import { annotate } from '../../db/annotations.js';
import { Log } from '../../db/log.js';
import { CampaignWriter } from '../../db/writer.js';
import { projectPath, startBeamrig } from '../support/cli.js';
import { campaignStart, counting, NMSE, scratchLog, writeCampaign, writePattern } from '../support/logs.js';
import { describeWith, findProgram } from '../support/programs.js';
import { slowRig, smallProject, smallExperiment } from '../support/small-project.js';

const PHONE = { viewport: { width: 360, height: 740 }, colorScheme: 'dark' };

describeWith(['chromium'], 'the dashboard in a browser', () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findProgram('chromium') });
    return () => browser.close();
  });

  /** Opens a page, by default the list of campaigns. The test fails if the page throws, or asks anything of another server. */
  async function open(db, { token, path = '', ...device } = {}) {
    const { url, close } = await serveDashboard(db, { token });
    const page = await browser.newPage(device);
    const faults = [];
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => request.url().startsWith(new URL(url).origin) || faults.push(request.url()));
    page.on('dialog', (dialog) => (dialog.type() === 'confirm' ? dialog.accept() : faults.push(dialog.message())));
    onTestFinished(async () => {
      await page.close();
      await close();
      expect(faults).toEqual([]);
    });
    await page.goto(url + path);
    return page;
  }

  const click = (page, role, name) => page.getByRole(role, { name, exact: true }).first().click();
  const chart = (page, name) => page.getByRole('img', { name, exact: true });
  const seen = (locator) => locator.first().waitFor({ state: 'attached' });
  const names = (page) => () => page.locator('a.name').allTextContents();
  const poll = (read) => expect.poll(read, { timeout: 60_000 });
  const rowsOf = async (page, within) =>
    (await page.locator(`${within} tbody tr`).allInnerTexts()).map((row) => row.trim().replace(/\s+/g, ' '));
  const overflowPx = (page) => page.evaluate('document.documentElement.scrollWidth - innerWidth');

  it('goes from a campaign’s curves and spectrum down to a run and a capture, on a phone', async () => {
    const db = scratchLog();
    await runCampaign(projectPath('examples/first-sweep.yaml'), { db, set: { trials: 2 } });
    const page = await open(db, PHONE);
    await click(page, 'link', 'first-sweep');
    const curve = chart(page, 'NMSE by SNR (dB)');
    await seen(curve.locator('[aria-label="issac"] .error-bars'));
    expect(await curve.locator('.series').count()).toBe(4);
    await seen(chart(page, 'Power (dB) by Angle (°)').locator('.rules'));
    expect(await overflowPx(page)).toBe(0);
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(16, 19, 23)');

    await page.getByLabel('Show').selectOption('cdf');
    await page.reload();
    await seen(chart(page, 'Share of runs at or below by NMSE'));

    await page.getByText('Download').click();
    const [download] = await Promise.all([page.waitForEvent('download'), click(page, 'link', 'NumPy')]);
    expect(download.suggestedFilename()).toBe('first-sweep-1.npz');
    expect(readFileSync(await download.path()).toString('latin1', 0, 2)).toBe('PK');

    await click(page, 'link', 'Runs');
    await click(page, 'link', 'Run 2');
    await seen(page.getByRole('cell', { name: 'heldOutNmse' }));
    await click(page, 'link', 'Capture 36');
    await seen(chart(page, 'Q (FS) by I (FS)'));
    await seen(chart(page, 'Power (dBFS) by Offset from the carrier (Hz)'));
    await seen(chart(page, 'Phase code by Phase shifter'));
    await seen(chart(page, 'Array gain (dB) by Azimuth (°)'));
    await seen(page.getByText('array.receiver.gainDb'));
    expect(await overflowPx(page)).toBe(0);
  });

  it('searches, annotates and compares by keyboard, behind a token, and keeps names as text', async () => {
    const db = scratchLog();
    const markup = '<img src=x onerror=alert(1)>';
    await writeCampaign(db, { name: markup, rig: { carrierHz: 28e9 } });
    await writeCampaign(db, { name: 'bench', source: 'hardware', rig: { carrierHz: 26e9 } });
    const page = await open(db, { token: 'a-token-for-this-test' });
    await poll(names(page)).toEqual(['bench', markup]);
    expect(page.url()).not.toContain('token');
    expect(await page.locator('.source').allTextContents()).toEqual(['hardware', 'twin']);
    await page.getByLabel('Search').fill('carrierHz=26e9');
    await poll(names(page)).toEqual(['bench']);

    await page.getByRole('link', { name: 'bench' }).press('Enter');
    await page.getByLabel('New note').fill(markup);
    await page.keyboard.press('Enter');
    await seen(page.getByText(markup));
    await page.getByRole('link', { name: 'Compare' }).press('Enter');
    await page.getByLabel('Compare campaign 1').press('Space');
    await page.getByRole('button', { name: 'Compare 2' }).press('Enter');
    await seen(page.getByRole('row', { name: 'rig.carrierHz 26000000000 28000000000' }));
    await seen(page.locator('[aria-label="ls, hardware"]'));
    await seen(page.locator('[aria-label="ls, twin"]'));
    expect(await page.locator('main img').count()).toBe(0);
  });

  it('draws a pattern round and as a map, at the values chosen', async () => {
    const db = scratchLog();
    await writePattern(db);
    const page = await open(db);
    await click(page, 'link', 'pattern');
    await seen(page.locator('svg .cells'));
    await seen(page.locator('svg').getByText('Power (dBm) by Azimuth (°)'));
    await page.getByLabel('Pattern', { exact: true }).selectOption('1');
    await click(page, 'button', 'Table');
    await seen(page.getByRole('row', { name: 'Elevation = 0° 10 -39' }));
  });

  it('tabulates each cell of a map that is too large to draw in full, and says what the picture leaves out', async () => {
    const db = scratchLog();
    const sweep = Array.from({ length: 260 }, (_, i) => ({ column: i % 130, row: Math.floor(i / 130) }));
    const endOf = ({ point }) => ({ metrics: [{ estimator: 'measured', name: 'nmse', value: point % 2 ? 1000 : 1 }] });
    await writeCampaign(db, { sweep, trials: 1, endOf });
    const page = await open(db, { path: '/campaigns/1?kind=heatmap' });
    await click(page, 'button', 'Table');
    await poll(() => rowsOf(page, 'figure')).toEqual(
      expect.arrayContaining(['0 0 1 Runs', '1 0 1000 Runs', '2 0 1 Runs']),
    );
    await click(page, 'button', 'Table');
    await seen(page.locator('svg').getByText('the highest of 2 × 1'));
  });

  it('redraws a campaign that was finished between two looks', async () => {
    const { db, experiment } = smallProject({ rig: slowRig() });
    const enough = new AbortController();
    const onProgress = ({ runsSaved }) => runsSaved > 0 && enough.abort();
    const set = { trials: 1, sweep: { 'scene.snrDb': Array.from({ length: 12 }, (_, i) => i) } };
    expect((await runCampaign(experiment, { db, set, signal: enough.signal, onProgress })).runs).toBeLessThan(12);
    const page = await open(db, { path: '/campaigns/1' });
    await click(page, 'button', 'Table');
    await seen(page.locator('figure td'));
    const hide = (hidden) =>
      page.evaluate(`Object.defineProperty(document, 'hidden', { value: ${hidden}, configurable: true }), 0`);
    await hide(true);
    await resumeCampaign(1, { db });
    await hide(false);
    await seen(page.locator('.status.done'));
    await seen(page.locator('figure').first().getByRole('cell', { name: '11', exact: true }));
  });

  it('puts a device that may still be on before all else', async () => {
    const db = scratchLog();
    const message = '"tx" may still be transmitting: no reply';
    await writeCampaign(db, { status: 'interrupted', events: [{ level: 'warning', code: 'NOT_SAFE', message }] });
    for (const path of ['/', '/campaigns/1']) {
      const page = await open(db, { path });
      await poll(() => page.locator('main > :first-child').textContent()).toContain(message);
    }
  });

  it('has no filter but those that it shows, and lets the user choose the series', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    const page = await open(db, { path: '/campaigns/1?kind=cdf' });
    const series = () =>
      page
        .locator('figure')
        .first()
        .locator('.series')
        .evaluateAll((all) => all.map((one) => one.ariaLabel));
    await page.getByLabel('SNR (dB)', { exact: true }).selectOption('0');
    await seen(page.locator('svg').getByText('SNR = 0 dB', { exact: true }));
    await poll(series).toEqual(['ls', 'issac']);
    await page.getByLabel('Show').selectOption('curve');
    await poll(() => chart(page, 'NMSE by SNR (dB)').locator('[aria-label="issac"] a').count()).toBe(2);
    await page.getByText('Choose series').click();
    await page.getByRole('checkbox', { name: 'issac' }).check();
    await poll(series).toEqual(['issac']);
  });

  it('goes from a point of a curve or a map to its runs, sorts them, and comes back to the same place', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    await writePattern(db);
    const page = await open(db, { path: '/campaigns/1', viewport: { width: 1000, height: 400 } });
    const point = page.locator('[aria-label="issac"] a').last();
    await point.scrollIntoViewIfNeeded();
    const scrolled = await page.evaluate('scrollY');
    expect(scrolled).toBeGreaterThan(50);
    await point.click();
    const runs = () => page.getByRole('link', { name: /^Run \d/ }).allTextContents();
    await poll(runs).toEqual(['Run 6', 'Run 5', 'Run 4']);
    await page.getByRole('button', { name: 'NMSE, issac' }).click();
    await poll(runs).toEqual(['Run 4', 'Run 5', 'Run 6']);
    await page.goBack();
    await poll(() => page.evaluate('scrollY')).toBe(scrolled);

    await page.goto(new URL('/campaigns/2?kind=heatmap', page.url()).href);
    await page.setViewportSize({ width: 1000, height: 900 });
    const { x, y, width, height } = await page.locator('.cells').boundingBox();
    await page.mouse.click(x + 0.99 * width, y + 0.1 * height);
    await seen(page.getByRole('cell', { name: 'azimuthDeg = 90, elevationDeg = 10, pattern = 3' }));
  });

  it('keeps the cursor in the search box, and says what it could not read', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    const page = await open(db);
    await page.getByLabel('Search').click();
    await page.keyboard.type('snrDb>');
    await seen(page.getByText('"snrDb>" is not a whole condition'));
    await page.getByLabel('Search').fill('');
    await page.keyboard.type('SNRDB > −5');
    await poll(names(page)).toEqual(['sweep']);
    expect(await page.getByLabel('Search').inputValue()).toBe('SNRDB > −5');
  });

  it('takes a double click as one, and words its messages for a page', async () => {
    const db = scratchLog();
    await writeCampaign(db, { status: 'interrupted', tags: ['a', 'b', 'c'] });
    const page = await open(db, { path: '/campaigns/1' });
    await seen(page.getByText('"beamrig resume 1" finishes it'));
    await page.getByLabel('New note').fill('once');
    await page.getByRole('button', { name: 'Add' }).first().dblclick();
    await seen(page.getByText('once'));
    await page.getByLabel('Remove tag a').dblclick({ delay: 150 });
    await poll(() => page.locator('h1 .tag').allTextContents()).toEqual(['b', 'c']);
    expect(Log.read(db, (log) => log.listing(1))).toMatchObject({ tags: ['b', 'c'], notes: [{ text: 'once' }] });

    await writePattern(db);
    await page.goto(new URL('/campaigns/2?kind=polar&at.azimuthDeg=0&at.elevationDeg=0', page.url()).href);
    await poll(() => page.locator('figure p').first().textContent()).toBe('A polar chart needs a swept angle.');
    await page.goto(new URL('/campaign/1', page.url()).href);
    await click(page, 'link', 'Go to the campaigns');
    await poll(names(page)).toEqual(['pattern', 'sweep']);
  });

  it('stops calling a campaign running while the server does not answer, and no longer', async () => {
    const db = scratchLog();
    const writer = await CampaignWriter.start(db, campaignStart());
    onTestFinished(() => writer.finish('interrupted'));
    await writer.write({
      type: 'event',
      event: { level: 'info', code: 'RESUMED', message: 'Resumed. Found as {"a":1}' },
    });
    const page = await open(db, { path: '/campaigns/1' });
    await seen(page.locator('summary', { hasText: /^Resumed\.$/ }));
    await page.getByRole('button', { name: 'Pause' }).dblclick({ delay: 150 });
    await seen(page.getByText('pausing after this run'));
    await page.route('**/live', (route) => route.abort());
    const failed = page.waitForEvent('requestfailed', (request) => request.url().endsWith('/live'));
    annotate(1, { db, tags: ['changed'] });
    await failed;
    await page.route('**/api/**', (route) => route.abort());
    await seen(page.locator('.status.unknown'));
    await click(page, 'button', 'Continue');
    await page.unrouteAll();
    await seen(page.locator('.status.running'));
    await poll(() => page.getByRole('alert').count()).toBe(0);
    await seen(page.getByText('pausing after this run'));
  });

  it('gives a campaign of one point as figures and trial by trial, less a metric that no run has', async () => {
    const db = scratchLog();
    await writeCampaign(db, { sweep: [{}], metrics: [NMSE, { ...NMSE, name: 'powerDbm', title: 'Power (dBm)' }] });
    const page = await open(db);
    await click(page, 'link', 'sweep');
    await seen(page.getByRole('cell', { name: /^0\.400/ }));
    await page.getByLabel('Show').selectOption('trials');
    await seen(chart(page, 'NMSE by Trial'));
    await poll(() => page.locator('figure:visible h3').allTextContents()).toEqual(['NMSE', 'Angle spectrum']);
  });

  it('answers SQL, stops a runaway query, and explains a wrong one', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    const page = await open(db);
    await click(page, 'link', 'SQL');
    const ask = async (sql) => {
      await page.getByLabel('Query').fill(sql);
      await page.keyboard.press('Control+Enter');
    };
    await ask(`${counting()} SELECT count(*) FROM counted`);
    await click(page, 'button', 'Stop');
    await seen(page.getByText('The query was stopped.'));
    await ask('SELECT * FROM metric');
    await seen(page.getByText('Did you mean "metrics"?'));
    await ask('SELECT count(*) * 7 AS answer FROM runs');
    await seen(page.getByRole('cell', { name: '42' }));
    await page.reload();
    await seen(page.getByRole('cell', { name: '42' }));
  });

  it('follows, pauses, continues and stops a campaign in another process, and changes none of its captures', async () => {
    const { cwd, db, query } = smallProject({ rig: slowRig(), experiment: smallExperiment({ trials: 100_000 }) });
    const page = await open(db);
    await seen(page.getByText('There is no log here yet'));
    const campaign = startBeamrig(['run', 'experiment.yaml', '--set', 'name=night', '--json'], { cwd });
    await click(page, 'link', 'night');
    await seen(page.getByText(/about .* left/));
    await seen(chart(page, 'Power (dB) by Angle (°)'));
    await seen(chart(page, 'Phase code by Phase shifter'));
    expect(await page.locator('.status.well').count()).toBe(2);

    const runsDone = () => query('SELECT runs_done FROM campaigns')[0].runs_done;
    await click(page, 'button', 'Pause');
    await seen(page.getByText('paused, with the transmitters off', { exact: true }));
    const atPause = runsDone();
    await page.reload();
    await seen(page.getByText(`${atPause.toLocaleString('en-US')} of 200,000 runs`));
    expect(query(`SELECT count(*) AS n FROM runs`)).toEqual([{ n: atPause }]);
    await click(page, 'button', 'Continue');
    await poll(runsDone).toBeGreaterThan(atPause);

    await click(page, 'button', 'Stop');
    expect(JSON.parse((await campaign.finished).stdout).status).toBe('interrupted');
    await seen(page.getByText('The campaign is unfinished'));

    // The run after the pause is the one that an unbroken campaign measures, and the stop does not outlive it.
    const unbroken = smallProject({
      experiment: smallExperiment({ trials: atPause + 1, sweep: { 'scene.snrDb': [10] } }),
    });
    await runCampaign(unbroken.experiment, { db: unbroken.db });
    const digests = `SELECT digest FROM runs WHERE trial <= ${atPause} ORDER BY trial`;
    expect(query(digests)).toEqual(unbroken.query(digests));
    const [atStop, enough] = [runsDone(), new AbortController()];
    const onProgress = ({ runsSaved }) => runsSaved > atStop + 10 && enough.abort();
    expect((await resumeCampaign(1, { db, signal: enough.signal, onProgress })).runs).toBeGreaterThan(atStop + 10);
  });
});
