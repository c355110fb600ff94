import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { exportCampaign } from '../../controller/analysis/export.js';
import { chartOf } from '../../dashboard/charts/plot.js';
import { annotate } from '../../db/annotations.js';
import { Log } from '../../db/log.js';
import { rankCampaigns } from '../../db/ranking.js';
import { beamrig, beamrigJson } from '../support/cli.js';
import { scratchLog, writeCampaign } from '../support/logs.js';
import { smallProject } from '../support/small-project.js';

describe('finding campaigns', () => {
  it('filters by name, words, date, tag, source, status and parameter', async () => {
    const db = scratchLog();
    await writeCampaign(db, { name: 'Chamber', tags: ['paper', 'rev-b'], notes: ['Cable 3 was 100% loose'] });
    const rig = { carrierHz: 5.8e9, scene: { snrDb: 30 } };
    await writeCampaign(db, { source: 'hardware', tags: ['paper'], rig, sweep: [{ 'scene.snrDb': 5 }] });
    await writeCampaign(db, { status: 'interrupted', rig, sweep: [{ 'settings.method': 'music' }] });
    const ids = (filter) => Log.read(db, (log) => log.campaigns(filter)).map(({ id }) => id);

    const today = new Date().toLocaleDateString('sv');
    const cases = [
      [{ name: 'chamb' }, [1]],
      [{ search: 'CABLE paper' }, [1]],
      [{ search: '%' }, [1]],
      [{ tags: ['paper'] }, [1, 2]],
      [{ tags: ['paper', 'rev-b'] }, [1]],
      [{ source: 'hardware' }, [2]],
      [{ status: 'interrupted' }, [3]],
      [{ since: '1h', until: today }, [1, 2, 3]],
      [{ until: '2020-01-01 12:00' }, []],
      [{ since: '2999-01-01' }, []],
      [{ since: today.slice(0, 7), until: today.slice(0, 7) }, [1, 2, 3]],
      [{ until: '2020-12' }, []],
      [{ where: ['snrDb=-10'] }, [1]],
      [{ where: ['scene.snrDb=30'] }, [3]], // campaign 2 sweeps it, so its rig's value was never used
      [{ where: ['snrDb=1..'] }, [2, 3]],
      [{ where: ['carrierHz=5.8e9', 'method=esprit,music'] }, [3]],
    ];
    expect(cases.map(([filter]) => [filter, ids(filter)])).toEqual(cases);
    for (const since of ['last week', '2026-02-30', '2026-13']) expect(() => ids({ since })).toThrow('is not a date');
    expect(() => ids({ where: ['snrDb'] })).toThrow('key=value');
  });

  it('ranks campaigns by their best run, which can be exported alone', async () => {
    const db = scratchLog();
    const scoring =
      (offset) =>
      ({ point, trial }) => ({
        metrics: [
          { estimator: 'ls', name: 'nmse', value: offset + 10 * point + trial },
          { estimator: 'theory:ls', name: 'nmse', value: -1 },
        ],
      });
    await writeCampaign(db, { endOf: scoring(100) });
    await writeCampaign(db, { endOf: () => ({}) });
    await writeCampaign(db, { endOf: scoring(0) });
    const ranked = (...by) =>
      Log.read(db, (log) => rankCampaigns(log, log.campaigns(), ...by)).map(({ id, best }) => [
        id,
        best.run,
        best.value,
      ]);
    expect(ranked('nmse', 'highest')).toEqual([
      [1, 6, 112],
      [3, 18, 12],
    ]);
    expect(ranked('NMSE', 'lowest')).toEqual([
      [3, 13, 0],
      [1, 1, 100],
    ]);
    expect(() => ranked('nsme', 'lowest')).toThrow('Did you mean "nmse"?');

    const out = join(dirname(db), 'best.csv');
    await expect(exportCampaign(3, out, { db, run: 6 })).rejects.toThrow('It belongs to campaign 1');
    await expect(exportCampaign(1, `${out}.db`, { db, run: 6 })).rejects.toThrow('One run cannot be exported');
    await exportCampaign(1, out, { db, run: 6 });
    const [, ...rows] = readFileSync(out, 'utf8').trim().split('\n');
    expect(rows.map((row) => row.split(',', 3).join())).toEqual(Array(6).fill('6,1,2'));
    expect(() => Log.open(join(dirname(db), 'other.db'))).toThrow(`Its folder has ${db}.`);
  });

  it('shows, draws and exports a run by its id alone, though its campaign is not the latest', async () => {
    const { cwd, db, experiment, query } = smallProject();
    await runCampaign(experiment, { db });
    await writeCampaign(db);
    const [{ first, last }] = query('SELECT min(id) AS first, max(id) AS last FROM captures WHERE run_id = 4');
    const ofRun = (...args) => beamrigJson([...args, '--run', '4'], { cwd });

    expect(await ofRun('show')).toMatchObject({
      ...{ id: 4, campaign: 1, point: 1, trial: 0, params: { 'scene.snrDb': 20 } },
      metrics: query('SELECT name, estimator, value FROM metrics WHERE run_id = 4 ORDER BY name'),
      captures: [{ count: 4, firstId: first, lastId: last }],
    });
    const { figure } = await ofRun('plot', '--kind', 'samples', '--out', 'run.svg');
    expect(figure).toEqual(await chartOf(db, [1], { kind: 'samples', capture: last }));
    await expect(chartOf(db, [1], { kind: 'state', run: 5, capture: last })).rejects.toThrow('Run 5 holds no capture');
    expect(await ofRun('export', '--out', 'run.csv')).toMatchObject({ campaign: 1 });
    expect((await beamrig(['show', '2', '--run', '4'], { cwd })).stderr).toContain('It belongs to campaign 1');
  });

  it('makes all of a change to tags and notes, or none', async () => {
    const db = scratchLog();
    await writeCampaign(db, { tags: ['a'], notes: ['first'] });
    await writeCampaign(db, {});
    expect(() => annotate(db, 1, { tags: ['b', 'two words'] })).toThrow('cannot be a tag');
    expect(() => annotate(db, 1, { tags: ['b'], removeTags: ['c'] })).toThrow('Its tags are: a.');
    expect(() => annotate(db, 2, { removeNotes: [1] })).toThrow('has no note 1');
    expect(annotate(db, 1, { tags: ['a'] })).toMatchObject({ tags: ['a'], notes: [{ text: 'first' }] });
    expect(annotate(db, 1, { removeTags: ['a'], removeNotes: [1] })).toMatchObject({ tags: [], notes: [] });
  });

  it('takes tags and notes on run and afterwards, and prints them as plain text', async () => {
    const cwd = dirname(smallProject().db);
    const first = await beamrigJson(['run', 'experiment.yaml', '--tag', 'night', '--note', 'Door open'], { cwd });
    expect(first).toMatchObject({ tags: ['night'], notes: [{ text: 'Door open' }] });
    await beamrig(['tag', '1', 'paper'], { cwd });
    await beamrig(['note', 'latest', 'Looks', '\u001b[31mred'], { cwd });
    expect((await beamrig(['list', 'door', '--tag', 'paper'], { cwd })).stdout).toMatch(/1 .* 6\/6 .* night paper\n$/);
    expect((await beamrig(['show'], { cwd })).stdout).toContain('Looks  [31mred');
  });
});
