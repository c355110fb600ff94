import { join } from 'node:path';
import { expect, it } from 'vitest';
import { planCampaign } from '../../controller/campaigns/planning/plan.js';
import { projectPath, scratchFolder } from '../support/cli.js';

const EXPERIMENT = `
procedure: issac
settings: { codebook: dft }
estimators: [{ use: ls, label: ls }, { use: issac, label: other, method: esprit }]
metrics: [{ use: nmse, statistics: [median] }]
keep: metrics`;

async function plan(text, set) {
  const path = join(scratchFolder({ 'a.yaml': text }), 'a.yaml');
  const { experiment, metrics, points } = await planCampaign(path, {
    rig: projectPath('examples/rigs/hybrid-64.yaml'),
    set,
  });
  const estimators = points[0].estimators.map(({ use, data }) => [use, data]);
  const { procedure, keep } = experiment;
  return { procedure, keep, scene: points[0].rig.scene, metrics, setup: points[0].setup, estimators };
}

it('names and choices mean the same in any letter case', async () => {
  const shouted = EXPERIMENT.replace(/(?<=(procedure|codebook|use|method|keep): )\w+|median/g, (word) =>
    word.toUpperCase(),
  );
  expect(shouted).toContain('use: LS');
  expect(await plan(shouted, { 'scene.kind': 'MULTIPATH' })).toEqual(
    await plan(EXPERIMENT, { 'scene.kind': 'multipath' }),
  );
});
