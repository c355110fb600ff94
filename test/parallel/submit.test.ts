import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { quote } from '../../controller/campaigns/cluster/job-script.js';
import { prepareSubmission } from '../../controller/campaigns/cluster/submit.js';
import { beamrig } from '../support/cli.js';
import { describeWith } from '../support/programs.js';
import { smallProject, smallRig } from '../support/small-project.js';

describeWith(['bash'], 'the job script', () => {
  it('gives bash any text as it is', () => {
    const unit = fc.constantFrom(...`ab0 '"\\$\`(){}[]*?~!#&|;<>=%\n\r\t\x1b\x85é𝜃`);
    const texts = fc.sample(fc.string({ unit }), 500);
    const printed = execFileSync('bash', { input: `printf '%s\\0' ${texts.map(quote).join(' ')}`, encoding: 'utf8' });
    expect(printed.split('\0').slice(0, -1)).toEqual(texts);
  });

  it('is printed without a trace, and has no more shards than runs', async () => {
    const { cwd } = smallProject();
    const { stdout } = await beamrig(['submit', 'experiment.yaml', '--print', '--at-once', '2', '--', '-t', '5'], {
      cwd,
    });
    expect(stdout).toContain('--array=0-5%2');
    expect(stdout).toContain('options=(-t 5)');
    execFileSync('bash', ['-n'], { input: stdout });
    expect(readdirSync(cwd).sort()).toEqual(['experiment.yaml', 'rig.yaml']);
  });
});

it.each([
  ['a device on a link', smallRig({ array: { link: { kind: 'serial', path: './port' } } }), {}, /devices\.array\.link/],
  ['a bad setting', smallRig(), { set: { trials: 0 } }, /trials/],
  ['an array of its own', smallRig(), { sbatchOptions: ['--array=1-5'] }, /--shards/],
  ['a second experiment', smallRig(), { sbatchOptions: ['other.yaml'] }, /no option of sbatch/],
])('submit refuses %s before anything is queued', async (_, rig, options, reason) => {
  const { experiment, db } = smallProject({ rig });
  await expect(prepareSubmission(experiment, { db, ...options })).rejects.toThrow(reason);
});
