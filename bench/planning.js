// How long a sweep of many points takes to reach its first run, and the memory that it needs by then.
// Usage: node bench/planning.js [POINTS [KEY]]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCampaign } from 'beamrig';

const [points = 10_000, key = 'scene.snrDb'] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'beamrig-bench-'));
const stop = new AbortController();
const sweep = { [key]: Array.from({ length: Number(points) }, (_, point) => -20 + point / points) };
await runCampaign(join(import.meta.dirname, '../examples/first-sweep.yaml'), {
  db: join(folder, 'log.db'),
  set: { sweep, trials: 1 },
  signal: stop.signal,
  onProgress() {
    if (stop.signal.aborted) return;
    const { user, system } = process.cpuUsage();
    const megabytes = process.resourceUsage().maxRSS / 1024;
    console.log(`${points} points of ${key}: ${((user + system) / 1e6).toFixed(1)} CPU s, ${megabytes.toFixed(0)} MB`);
    stop.abort();
  },
});
rmSync(folder, { recursive: true });
