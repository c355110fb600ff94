import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as beamrig from '../index.js';
import { scratchFolder } from './support/cli.js';

it('runs, reads and verifies a campaign through the library alone', async () => {
  const folder = scratchFolder();
  const db = join(folder, 'beamrig.db');
  const { experiment } = await beamrig.initProject(folder);
  const { campaign } = await beamrig.runCampaign(experiment, { db, set: { trials: 2 } });
  expect(beamrig.Log.read(db, (log) => log.query('SELECT count(*) AS runs FROM runs'))).toEqual([{ runs: 8 }]);
  expect((await beamrig.resumeCampaign(campaign, { db })).status).toBe('done');
  expect(beamrig.verifyLog(db).ok).toBe(true);
});

it('estimates from arrays in memory', async () => {
  const snapshots = beamrig.tabulate([8, 1], (element) => {
    const phase = Math.PI * element * Math.sin((20 * Math.PI) / 180);
    return { re: Math.cos(phase), im: Math.sin(phase) };
  });
  const { result } = await beamrig.estimate('bartlett', { snapshots }, { spacing: 0.5, sources: 1 });
  expect(result.anglesDeg[0]).toBeCloseTo(20, 2);
});
