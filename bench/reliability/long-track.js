// A ten-minute track of a user who goes to and fro: does memory stay flat?
// Usage: node --expose-gc bench/reliability/long-track.js [SECONDS]
import { join } from 'node:path';
import { runCampaign } from '../../dist/controller/campaigns/campaign.js';
import { Log } from '../../dist/db/log.js';
import { inScratchFolder, projectPath } from '../support.js';

const [durationS = 600] = process.argv.slice(2).map(Number);

async function measure(db) {
  const tenths = [];
  let log;
  const onProgress = () => {
    log ??= Log.open({ db });
    const [{ timeS = 0 } = {}] = log.query('SELECT time AS timeS FROM stored_captures ORDER BY id DESC LIMIT 1');
    if (timeS < (0.999 * (tenths.length + 1) * durationS) / 10) return;
    globalThis.gc();
    const { rss, heapUsed, arrayBuffers } = process.memoryUsage();
    tenths.push({ Resident: rss, Live: heapUsed + arrayBuffers });
  };
  const set = {
    sweep: {},
    trials: 1,
    'settings.durationS': durationS,
    'settings.scoreEveryS': 0.0173,
    'devices.user.twin.motion.repeat': true,
  };
  const result = await runCampaign(projectPath('examples/tracking/surface.yaml'), { db, set, workers: 1, onProgress });
  log.close();
  const [{ value: lossDb }] = result.summary;
  console.log(`${durationS} s, ${result.captures} captures, mean loss ${lossDb.toFixed(2)} dB. In MB, tenth by tenth:`);
  for (const kind of ['Resident', 'Live'])
    console.log(`  ${kind}: ${tenths.map((tenth) => Math.round(tenth[kind] / 1e6)).join(' ')}`);
}

await inScratchFolder((folder) => measure(join(folder, 'track.db')));
