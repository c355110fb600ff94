// A million captures of 1 KB, in one run and in 100,000: does memory stay flat, and does the pace hold?
// Usage: node bench/reliability/million.js [CAPTURES]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runCampaign } from '../../dist/controller/campaign.js';
import { Log } from '../../dist/db/log.js';
import { inScratchFolder, projectPath } from '../support.js';

const [captures = 1e6, runs] = process.argv.slice(2).map(Number);

async function measure(db) {
  const samples = [];
  let log;
  const onProgress = () => {
    log ??= Log.open(db);
    const [{ saved }] = log.query('SELECT coalesce(max(id), 0) AS saved FROM stored_captures');
    const { user, system } = process.cpuUsage();
    const megabytes = process.memoryUsage.rss() / 1e6;
    samples.push({ saved, wallS: performance.now() / 1000, cpuS: (user + system) / 1e6, megabytes });
  };
  const set = { trials: runs, 'settings.captures': captures / runs };
  await runCampaign(projectPath('bench/reliability/record.yaml'), { db, set, onProgress });
  log.close();
  return samples;
}

function report(samples) {
  const at = (share) => samples.find(({ saved }) => saved >= share * captures);
  const pace = (from, to, clock) => (at(to).saved - at(from).saved) / (at(to)[clock] - at(from)[clock]);
  const paces = (clock) => {
    const [first, last] = [pace(0, 0.1, clock), pace(0.9, 1, clock)];
    return `${Math.round(first)} then ${Math.round(last)} (${Math.round((100 * last) / first)}%)`;
  };
  console.log(`${captures} captures in ${runs} run(s)`);
  console.log(`  Captures a second, first tenth then last: ${paces('wallS')}; a CPU second: ${paces('cpuS')}`);
  const memory = [0.1, 0.5, 1].map((share) => Math.round(at(share).megabytes)).join(', ');
  const peak = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
  console.log(`  Memory after a tenth, a half and all: ${memory} MB; peak ${peak} MB`);
}

if (runs) report(await inScratchFolder((folder) => measure(join(folder, 'million.db'))));
else {
  // A process each, so that one's peak is not the other's.
  for (const count of [1, captures / 10]) {
    execFileSync(process.execPath, [fileURLToPath(import.meta.url), captures, count], { stdio: 'inherit' });
  }
}
