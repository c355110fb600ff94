// A million captures of 1 KB, in one run and in 100,000: does memory stay flat, and does the pace hold?
// Usage: node bench/reliability/million.js [CAPTURES]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runCampaign } from '../../dist/controller/campaigns/campaign.js';
import { Log } from '../../dist/db/log.js';
import { inScratchFolder, projectPath } from '../support.js';

const [captures = 1e6, runs] = process.argv.slice(2).map(Number);

async function measure(db) {
  const samples = [];
  let log;
  const onProgress = () => {
    log ??= Log.open({ db });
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
  const marks = Array.from({ length: 11 }, (_, tenth) => samples.find(({ saved }) => 10 * saved >= tenth * captures));
  const byTenth = (valueOf) => marks.slice(1).map((end, index) => Math.round(valueOf(marks[index], end)));
  console.log(`${captures} captures in ${runs} run(s), tenth by tenth`);
  for (const [clock, unit] of Object.entries({ wallS: 'second', cpuS: 'CPU second' })) {
    const paces = byTenth((start, end) => (end.saved - start.saved) / (end[clock] - start[clock]));
    console.log(
      `  Captures a ${unit}: ${paces.join(' ')}; last over first ${Math.round((100 * paces[9]) / paces[0])}%`,
    );
  }
  const peak = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
  console.log(`  Memory in MB: ${byTenth((_, end) => end.megabytes).join(' ')}; peak ${peak}`);
}

if (runs) report(await inScratchFolder((folder) => measure(join(folder, 'million.db'))));
else {
  // A process each, so that one's peak is not the other's.
  for (const count of [1, captures / 10]) {
    execFileSync(process.execPath, [fileURLToPath(import.meta.url), captures, count], { stdio: 'inherit' });
  }
}
