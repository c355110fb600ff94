import Sqlite from 'better-sqlite3';
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { beamrig, projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment } from '../support/experiments.js';
import { writeCampaign } from '../support/logs.js';
import { smallExperiment, smallRig } from '../support/small-project.js';

/** Permissions bind root only once it has given up the right to override them. */
const AS_READER = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-all'] : ['env'];
const [launcher, ...node] = [...AS_READER, process.execPath];
const command = [...node, projectPath('bin/beamrig.js')];
const asReader = (args, cwd) => promisify(execFile)(launcher, [...command, ...args], { cwd });

/** A copy of a log, and of the side files named, in a folder that cannot be written. A URI must escape its name. */
function archive(log, suffixes = ['']) {
  const folder = scratchFolder();
  const db = join(folder, 'run #1 100%?.db');
  for (const suffix of suffixes) {
    copyFileSync(log + suffix, db + suffix);
    chmodSync(db + suffix, 0o444);
  }
  chmodSync(folder, 0o555);
  onTestFinished(() => chmodSync(folder, 0o755));
  return { folder, db };
}

async function archivedCampaign() {
  const { db: original } = await runExperiment({ rig: smallRig(), experiment: smallExperiment({ trials: 1 }) });
  return { original, ...archive(original) };
}

describe.skipIf(spawnSync(launcher, [...node, '-v']).status !== 0)('a log that cannot be written', () => {
  it('gives every reading command what the original does', async () => {
    const { original, folder, db } = await archivedCampaign();
    for (const args of [['list'], ['show'], ['verify'], ['query', 'SELECT sha256 FROM captures']]) {
      const { stdout } = await asReader([...args, '--json', '--db', db]);
      expect(stdout).toBe((await beamrig([...args, '--json', '--db', original])).stdout);
    }
    const cwd = scratchFolder();
    await asReader(['export', '--db', db, '--out', 'a.npz'], cwd);
    await asReader(['plot', '--db', db, '--out', 'a.svg'], cwd);
    await asReader(['import', db], cwd);
    expect(readdirSync(cwd).sort()).toEqual(['a.npz', 'a.svg', 'beamrig.db']);
    await expect(asReader(['tag', '1', 'paper', '--db', db])).rejects.toThrow('copy it to a folder of your own');
    expect(readdirSync(folder)).toHaveLength(1);
    expect(readFileSync(db).equals(readFileSync(original))).toBe(true);
  });

  it('is served by the dashboard', async () => {
    const { db } = await archivedCampaign();
    const server = spawn(launcher, [...command, 'serve', '--db', db, '--port', '0']);
    onTestFinished(() => void server.kill());
    const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), once(server, 'exit')]);
    const answer = await fetch(new URL('/api/campaigns', /http:\S+/.exec(line)[0]));
    expect(await answer.text()).toContain('"status":"done"');
  });

  it('is refused, and not shown in part, if its newest commits lie in a side file that cannot be read', async () => {
    const log = join(scratchFolder(), 'a.db');
    await writeCampaign(log);
    const writer = new Sqlite(log).exec(`UPDATE stored_campaigns SET name = 'newer'`);
    const { db } = archive(log, ['', '-wal']);
    writer.close();
    await expect(asReader(['list', '--db', db])).rejects.toThrow(/copy it.*side files/);
  });

  it('fails a reading during which its owner changed it', async () => {
    const { folder, db } = await archivedCampaign();
    const script = `
      const { Log } = await import(process.argv[1]);
      const { utimesSync } = await import('node:fs');
      Log.read(process.argv[2], () => utimesSync(process.argv[2], 1, 1));`;
    const args = [...node, '--input-type=module', '-e', script, projectPath('dist/db/log.js'), db];
    await expect(promisify(execFile)(launcher, args, { cwd: folder })).rejects.toThrow(
      'changed while it was being read',
    );
  });
});
