import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Amendment } from '../../db/amendment.js';
import { openForWriting } from '../../db/connection.js';
import { Log } from '../../db/log.js';
import { LogFiles } from '../../db/rescue.js';
import { CampaignWriter } from '../../db/writer.js';
import { projectPath, scratchFolder, startBeamrig } from '../support/cli.js';
import { campaignStart, scratchLog, writeCampaign, writeRun } from '../support/logs.js';

const campaignsIn = (path) => Log.read(path, (log) => log.query('SELECT name, status, runs_done FROM campaigns'));
const remove = (path, ...suffixes) => suffixes.forEach((suffix) => rmSync(path + suffix));

/** A campaign with one run on disk. */
async function begin(path, name) {
  const warnings = [];
  let saved = 0;
  const writer = await CampaignWriter.start(path, campaignStart({ name }), {
    onWarning: (warning) => warnings.push(warning),
    onProgress: ({ runsSaved }) => (saved = runsSaved),
  });
  await writeRun(writer, { point: 0, trial: 0 });
  await vi.waitFor(() => expect(saved).toBe(1), 60_000);
  return { writer, warnings };
}

async function end(writer) {
  await writeRun(writer, { point: 0, trial: 1 });
  await writer.finish('done');
}

describe('a log that goes away during a campaign', () => {
  it.each([
    ['deleted', (path) => remove(path, '')],
    ['deleted with its side files', (path) => remove(path, '', '-wal', '-shm', '-campaign-1.lock')],
    ['moved', (path) => renameSync(path, `${path}.old`)],
  ])('is saved when %s, and leaves its name to the next campaign', async (_, takeAway) => {
    const path = scratchLog();
    const first = await begin(path, 'first');
    takeAway(path);
    const second = await begin(path, 'second');
    await vi.waitFor(() => expect(first.warnings).toHaveLength(1), 60_000);
    await end(first.writer);
    expect(campaignsIn(path)).toEqual([{ name: 'second', status: 'running', runs_done: 1 }]);
    await end(second.writer);

    const rescued = first.writer.path;
    expect(first.warnings).toEqual([{ code: 'LOG_RESCUED', message: expect.stringContaining(rescued) }]);
    expect(first.writer.summary()).toMatchObject({ name: 'first', status: 'done', runs: 2, rescuedTo: rescued });
    expect(second.writer.summary()).toEqual(Log.read(path, (log) => log.summary()));
    const check = 'SELECT *, (SELECT count(*) FROM captures) AS captures FROM pragma_integrity_check';
    for (const file of [rescued, path])
      expect(Log.read(file, (log) => log.query(check))).toEqual([{ integrity_check: 'ok', captures: 4 }]);
  });

  it('shares no side file with a log that takes its name while it is being saved', () => {
    const path = scratchLog();
    const old = openForWriting(path);
    const oldFiles = new LogFiles(old);
    rmSync(path);
    oldFiles.rescue();
    const next = openForWriting(path);
    onTestFinished(() => next.close());
    const nextFiles = new LogFiles(next);
    oldFiles.removeOrphans();
    old.close();
    expect(nextFiles.areInPlace).toBe(true);
  });

  it('keeps earlier campaigns too, and leaves a moved file whole, though the campaign ends at once', async () => {
    const path = scratchLog();
    await writeCampaign(path);
    const { writer } = await begin(path, 'last');
    const moved = join(dirname(path), 'moved.db');
    renameSync(path, moved);
    await end(writer);
    const earlier = { name: 'sweep', status: 'done', runs_done: 6 };
    expect(campaignsIn(writer.path)).toEqual([earlier, { name: 'last', status: 'done', runs_done: 2 }]);
    expect(campaignsIn(moved)).toEqual([earlier, { name: 'last', status: 'interrupted', runs_done: 1 }]);
    expect(readdirSync(dirname(path)).sort()).toEqual([basename(writer.path), 'moved.db']);
  });

  it('is saved in the folder above, if its own has gone', async () => {
    const above = scratchFolder();
    mkdirSync(join(above, 'results'));
    const { writer } = await begin(join(above, 'results/a.db'), 'first');
    rmSync(join(above, 'results'), { recursive: true });
    await end(writer);
    expect(dirname(writer.path)).toBe(above);
    expect(writer.summary().runs).toBe(2);
  });

  it('takes no further estimates, which would be lost with it', async () => {
    const path = scratchLog();
    const amendment = new Amendment(path, await writeCampaign(path));
    onTestFinished(() => amendment.close());
    rmSync(path);
    expect(() => amendment.commit({ labels: [], metrics: [], events: [] })).toThrow('was deleted or moved');
  });

  it('is named by the command, in its warning and in what to do next', async () => {
    const cwd = scratchFolder();
    const args = ['--set', 'trials=100000', '--workers', '1', '--progress', 'jsonl'];
    const running = startBeamrig(['run', projectPath('examples/first-sweep.yaml'), ...args], { cwd });
    await running.printed('stderr', /runsSaved/);
    rmSync(join(cwd, 'beamrig.db'));
    const [rescued] = await running.printed('stderr', /\S+-rescued-\S+\.db/);
    const { stdout } = await running.stop('SIGINT');
    expect(stdout).toContain(`beamrig resume 1 --db ${rescued}`);
    expect(campaignsIn(rescued)).toMatchObject([{ status: 'interrupted' }]);
  });
});
