// Campaigns of plain steps, through the real runner and the real log.
import { Log, runCampaign } from 'beamrig';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratchFolder, projectPath } from '../support.js';

/** A device without a link would be simulated. This one's is never opened. */
export const precomputed = (gives) => ({ driver: 'precomputed', gives, link: { kind: 'stdio', command: ['unused'] } });

export function writeRig(folder, devices) {
  const path = join(folder, 'rig.yaml');
  writeFileSync(path, JSON.stringify({ carrierHz: 5.5e9, devices }));
  return path;
}

/** The campaign's time, from reading its files to closing its log, and the time that each of its runs took. */
export function timeSteps(rig, settings, trials) {
  return inScratchFolder(async (folder) => {
    const [experiment, db] = ['steps.yaml', 'steps.db'].map((name) => join(folder, name));
    const plugins = [projectPath('bench/loop/plugin.js')];
    writeFileSync(experiment, JSON.stringify({ rig, plugins, procedure: 'steps', settings, trials }));

    const [before, startMs] = [process.cpuUsage(), performance.now()];
    await runCampaign(experiment, { db, workers: 1 });
    const [{ user, system }, elapsedS] = [process.cpuUsage(before), (performance.now() - startMs) / 1000];

    const log = Log.open({ db });
    const [{ saved }] = log.query('SELECT count(*) AS saved FROM captures');
    const runs = log.query('SELECT started_at, ended_at FROM runs');
    log.close();
    if (saved !== settings.steps * trials) throw new Error(`The log holds ${saved} captures.`);
    const runsS = runs.map((run) => (Date.parse(run.ended_at) - Date.parse(run.started_at)) / 1000);
    return { cpuS: (user + system) / 1e6, elapsedS, runsS };
  });
}
