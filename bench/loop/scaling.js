// Ten times the trials of a Monte Carlo figure: its time and its memory. Each size has a process of its own.
import { runCampaign } from 'beamrig';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inScratchFolder, projectPath } from '../support.js';

const SCRIPT = fileURLToPath(import.meta.url);
const TRIALS = 300;

async function usageOf(trials) {
  const experiment = projectPath('examples/papers/issac/power.yaml');
  await inScratchFolder((folder) =>
    runCampaign(experiment, { db: join(folder, 'log.db'), workers: 1, set: { trials } }),
  );
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return { cpuS: (userCPUTime + systemCPUTime) / 1e6, megabytes: (1024 * maxRSS) / 1e6 };
}

export async function* measure() {
  const [few, many] = [TRIALS, 10 * TRIALS].map((trials) =>
    JSON.parse(execFileSync(process.execPath, [SCRIPT, trials])),
  );
  const row = (what, key, unit, atMost) => {
    const [ours, peer] = [many[key], few[key]];
    return {
      work: `Ten times the trials: ${what}`,
      ours,
      peer,
      peerName: `${TRIALS} trials`,
      unit,
      ratio: ours / peer,
      atMost,
    };
  };
  yield row('CPU time', 'cpuS', 's', 11);
  yield row('peak memory', 'megabytes', 'MB', 1.1);
}

if (process.argv[1] === SCRIPT) console.log(JSON.stringify(await usageOf(Number(process.argv[2]))));
