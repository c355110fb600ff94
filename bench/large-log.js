/**
 * Times the commands and the dashboard's routes on a log of a million captures in a thousand campaigns.
 * The log takes over 1 GB in the temporary folder, and is deleted afterwards. Usage: node bench/large-log.js
 */
import Sqlite from 'better-sqlite3';
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { formatTable } from '../dist/cli/output.js';
import { runCampaign } from '../dist/controller/campaigns/campaign.js';
import { buildDashboard } from '../dist/dashboard/server.js';
import { inScratchFolder, median, projectPath } from './support.js';

const CAMPAIGNS = 1000;
const LONG_TRIALS = 25_000;
const REPEATS = 5;
const MAX_MS = { ofLongCampaign: 2000, ofOthers: 200 };
/** Has a command print its own processor time, in microseconds, as it exits. */
const REPORT_CPU = `process.on('exit', () => { const t = process.cpuUsage(); console.error(t.user + t.system) })`;

/** Copies the rows that meet a condition once for each k in a range, with some columns changed. */
function copyRows(db, table, condition, [first, last], changes) {
  const columns = db.prepare('SELECT name FROM pragma_table_info(?)').pluck().all(table);
  db.exec(`WITH RECURSIVE copies(k) AS (SELECT ${first} UNION ALL SELECT k + 1 FROM copies WHERE k < ${last})
    INSERT INTO ${table} SELECT ${columns.map((name) => changes[name] ?? name)}
    FROM copies CROSS JOIN ${table} WHERE ${condition}`);
}

/** Copies campaign 1. Only the last copy gets the estimators' results, which would double the size. */
function multiply(db, { runs, captures }) {
  const copies = [1, CAMPAIGNS - 1];
  const [ofCampaign, ofRuns, newRun] = ['campaign_id = 1', `run_id <= ${runs}`, `run_id + ${runs} * k`];
  copyRows(db, 'stored_campaigns', 'id = 1', [1, CAMPAIGNS], { id: 'k + 1', name: `name || '-' || k` });
  copyRows(db, 'stored_points', ofCampaign, [1, CAMPAIGNS], { campaign_id: 'k + 1' });
  copyRows(db, 'stored_runs', `id <= ${runs}`, copies, { id: `id + ${runs} * k`, campaign_id: 'k + 1' });
  copyRows(db, 'stored_captures', `id <= ${captures}`, copies, { id: `id + ${captures} * k`, run_id: newRun });
  copyRows(db, 'stored_metrics', ofRuns, copies, { run_id: newRun });
  copyRows(db, 'stored_estimates', ofRuns, [copies[1], copies[1]], { id: 'NULL', run_id: newRun });
}

/** Fills the campaign after those with 100,000 runs that have only metrics: the first of each point, over and over. */
function addLongCampaign(db, { runs }) {
  const [campaign, trials] = [CAMPAIGNS + 1, [0, LONG_TRIALS - 1]];
  const newId = (id) => `${runs * CAMPAIGNS} + ${runs} * k + ${id}`;
  const firsts = db.prepare('SELECT id FROM stored_runs WHERE campaign_id = 1 AND trial = 0').pluck().all();
  const changes = { id: newId('id'), campaign_id: campaign, trial: 'k', truth: 'NULL' };
  copyRows(db, 'stored_runs', `id IN (${firsts})`, trials, changes);
  const scattered = { run_id: newId('run_id'), value: 'value * (0.5 + k % 101 / 100.0)' };
  copyRows(db, 'stored_metrics', `run_id IN (${firsts})`, trials, scattered);
  const total = firsts.length * LONG_TRIALS;
  db.exec(`UPDATE stored_campaigns SET trials = ${LONG_TRIALS}, runs_total = ${total}, runs_done = ${total}
    WHERE id = ${campaign}`);
}

async function buildLog(path) {
  const first = await runCampaign(projectPath('examples/first-sweep.yaml'), { db: path, set: { trials: 8 } });
  const db = new Sqlite(path);
  for (const setting of ['journal_mode = OFF', 'synchronous = OFF', 'foreign_keys = OFF']) db.pragma(setting);
  multiply(db, first);
  addLongCampaign(db, first);
  db.pragma('journal_mode = WAL');
  db.close();
  return { runs: first.runs * CAMPAIGNS, captures: first.captures * CAMPAIGNS };
}

/** The medians of the processor time and of the time on the clock. */
async function timeRow(name, action) {
  const [cpuMs, wallMs] = [[], []];
  for (let i = 0; i < REPEATS; i++) {
    const [cpu, startMs] = [process.cpuUsage(), performance.now()];
    const elsewhereUs = await action();
    const { user, system } = process.cpuUsage(cpu);
    cpuMs.push((elsewhereUs ?? user + system) / 1000);
    wallMs.push(performance.now() - startMs);
  }
  return [name, ...[cpuMs, wallMs].map((times) => Math.round(median(times)))];
}

function runCommand(path, command) {
  const args = ['--import', `data:text/javascript,${REPORT_CPU}`, projectPath('bin/beamrig.js'), ...command.split(' ')];
  const { status, stderr } = spawnSync(process.execPath, [...args, '--db', path], { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return Number(stderr);
}

function routesOf({ runs, captures }) {
  const [last, long] = [CAMPAIGNS, CAMPAIGNS + 1];
  return [
    ...['campaigns', 'campaigns?search=sweep-5', 'campaigns?where=snrDb=-10'],
    ...['', '/summary', '/live', '/runs'].map((part) => `campaigns/${last}${part}`),
    ...[`runs/${runs}`, 'captures/1', `captures/${captures}`, `compare?campaigns=1,${last}`],
    ...['curve', 'spectrum', 'periodogram'].map((kind) => `chart.json?campaigns=${last}&kind=${kind}`),
    ...['', '/live', '/runs'].map((part) => `campaigns/${long}${part}`),
    ...['curve', 'cdf'].map((kind) => `chart.svg?campaigns=${long}&kind=${kind}`),
  ].map((route) => `/api/${route}`);
}

await inScratchFolder(async (folder) => {
  const path = join(folder, 'large.db');
  const sizes = await buildLog(path);
  console.log(`${sizes.captures} captures in ${CAMPAIGNS} campaigns: ${(statSync(path).size / 1e9).toFixed(2)} GB`);
  const rows = [];
  for (const command of ['--version', 'list', `show ${CAMPAIGNS}`]) {
    rows.push(await timeRow(`beamrig ${command}`, () => runCommand(path, command)));
  }
  const app = buildDashboard(path, { host: 'localhost' });
  for (const route of routesOf(sizes)) {
    const ask = async () => {
      const { statusCode, body } = await app.inject(route);
      if (statusCode !== 200) throw new Error(`${route}: ${body}`);
    };
    rows.push(await timeRow(route, ask));
  }
  console.log(formatTable(['what', 'CPU ms', 'wall ms'], rows));
  const limitMs = (what) => (what.includes(String(CAMPAIGNS + 1)) ? MAX_MS.ofLongCampaign : MAX_MS.ofOthers);
  if (rows.some(([what, , wallMs]) => wallMs > limitMs(what))) process.exitCode = 1;
});
