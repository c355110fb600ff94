// What a campaign loses to a dashboard that is watching it, and whose one reader is stalled in the middle of the log.
// Usage: node bench/watched.js [PAIRS, by default 5]
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { serveDashboard } from '../dist/dashboard/server.js';
import { beamrig, inScratchFolder, median, projectPath } from './support.js';

const MAX_RATIO = 1.1;
const POLLED = ['/api/revision?campaigns=latest', '/api/campaigns/latest/live'];
const ENDLESS =
  'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT state FROM n CROSS JOIN captures';

const run = (db, trials) =>
  beamrig('run', projectPath('examples/first-sweep.yaml'), '--db', db, '--workers', '1', '--set', `trials=${trials}`);

/** As an open page does, until the function that it gives is called. */
async function watch(db) {
  const { url, close } = await serveDashboard({ db });
  const stalled = await fetch(`${url}/api/query.csv?${new URLSearchParams({ sql: ENDLESS })}`);
  let open = true;
  const polling = (async () => {
    for (; open; await sleep(1000)) {
      for (const route of POLLED) await (await fetch(url + route)).json();
    }
  })();
  return async () => {
    open = false;
    await Promise.all([polling, stalled.body.cancel()]);
    await close();
  };
}

async function timed(watched) {
  return inScratchFolder(async (folder) => {
    const db = join(folder, 'beamrig.db');
    await run(db, 1);
    const stop = watched && (await watch(db));
    await sleep(1000); // in which the reader fills its buffers, and stalls
    const { startedAt, endedAt, capturesSha256 } = await run(db, 200);
    if (stop) await stop();
    return { seconds: (Date.parse(endedAt) - Date.parse(startedAt)) / 1000, capturesSha256 };
  });
}

const ratios = [];
for (let pair = 0; pair < Number(process.argv[2] ?? 5); pair++) {
  const [alone, watched] = [await timed(false), await timed(true)];
  if (alone.capturesSha256 !== watched.capturesSha256) throw new Error('The dashboard changed the captures.');
  console.log(`alone ${alone.seconds.toFixed(2)} s, watched ${watched.seconds.toFixed(2)} s`);
  ratios.push(watched.seconds / alone.seconds);
}
console.log(`Watched over alone: ${median(ratios).toFixed(2)} in the median, and at most ${MAX_RATIO} is allowed.`);
if (median(ratios) > MAX_RATIO) process.exitCode = 1;
