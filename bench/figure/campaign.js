// The campaign of ISSAC's Fig. 4a, twin and log included, in a process of its own.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cpuMs, inScratchFolder, peakMegabytes, projectPath } from '../support.js';

const SCRIPT = fileURLToPath(import.meta.url);

/** Its report, with the whole process's `cpuS`, `elapsedS` and peak `megabytes`. */
export function runFigure(trials, workers) {
  return JSON.parse(execFileSync(process.execPath, [SCRIPT, trials, workers]));
}

if (process.argv[1] === SCRIPT) {
  const { runCampaign } = await import('beamrig');
  const [trials, workers] = process.argv.slice(2).map(Number);
  const experiment = projectPath('examples/papers/issac/power.yaml');
  const { capturesSha256, summary } = await inScratchFolder((folder) =>
    runCampaign(experiment, { db: join(folder, 'log.db'), workers, set: { trials } }),
  );
  const usage = { cpuS: cpuMs() / 1000, elapsedS: process.uptime(), megabytes: peakMegabytes() };
  console.log(JSON.stringify({ capturesSha256, summary, ...usage }));
}
