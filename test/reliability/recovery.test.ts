import { existsSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { beamrig, beamrigJson, projectPath } from '../support/cli.js';
import { runExperiment } from '../support/experiments.js';
import { smallProject, smallExperiment, smallRig } from '../support/small-project.js';

const run = (rig, changes) => runExperiment({ rig: smallRig(rig), experiment: smallExperiment(changes) });

describe('a device that restarts', () => {
  const timeouts = { timeoutMs: 100, attempts: 50 };

  it.each([
    ['the array', { array: { ...timeouts, faults: { resetAt: [12, 40] } } }],
    ['the transmitter', { user: { ...timeouts, faults: { resetAt: [7, 20] } } }],
  ])('costs a repeat of its run, and nothing else: %s', async (_, rig) => {
    const [disturbed, undisturbed] = [await run(rig), await run()];
    expect(disturbed).toMatchObject({ status: 'done', runs: 6, captures: 24, summary: undisturbed.summary });
    expect(disturbed.capturesSha256).toBe(undisturbed.capturesSha256);
    expect(disturbed.query(`SELECT id FROM events WHERE message LIKE '%restarted%measured again.'`)).toHaveLength(2);
  });

  it('fails the run once runAttempts are spent', async () => {
    const resetAt = Array.from({ length: 50 }, (_, i) => 12 * (i + 1));
    const failing = run({ array: { ...timeouts, faults: { resetAt } } }, { runAttempts: 2 });
    await expect(failing).rejects.toMatchObject({ code: 'DEVICE_RESET' });
  });
});

describe('a device that falls silent', () => {
  it('ends the campaign with its name, its link and the command, and resume finishes it', async () => {
    const { cwd, rig, query } = smallProject({ rig: smallRig({ array: { timeoutMs: 300, faults: { hangAt: 30 } } }) });
    const { status, stderr } = await beamrig(['run', 'experiment.yaml'], { cwd });
    expect(status).toBe(1);
    expect(stderr).toMatch(/error: "array" on .+ did not answer "[a-z ]+" in 3 tries of 300 ms/);
    expect(query(`SELECT error FROM runs WHERE status = 'failed'`)).toEqual([
      { error: expect.stringContaining('did not answer') },
    ]);

    writeFileSync(rig, stringify(smallRig()));
    expect((await beamrigJson(['resume'], { cwd })).capturesSha256).toBe((await run()).capturesSha256);
  });
});

describe('a device that never answers', () => {
  it('does not keep a campaign from being stopped while it connects', async () => {
    const { experiment, db } = smallProject({
      rig: smallRig({ array: { timeoutMs: 600_000, faults: { hangAt: 1 } } }),
    });
    const stopped = runCampaign(experiment, { db, signal: AbortSignal.timeout(10) });
    await expect(stopped).rejects.toMatchObject({ code: 'INTERRUPTED' });
    expect(existsSync(db)).toBe(false);
  });
});

describe('an estimator that throws', () => {
  it('costs no capture and no other estimate, and is counted as failed', async () => {
    const plugins = projectPath('test/support/bench-plugin.mjs');
    const [broken, sound] = [await run({}, { plugins, estimators: ['broken', 'best-beam'] }), await run()];
    expect(broken).toMatchObject({ status: 'done', captures: 24, capturesSha256: sound.capturesSha256 });
    expect(broken.values('best-beam', 'bestPowerDbfs')).toEqual(sound.values('best-beam', 'bestPowerDbfs'));
    expect(broken.failures).toEqual([{ estimator: 'broken', reason: 'It has a bug.', runs: 6 }]);
  });
});

describe('a capture too large for the log', () => {
  it.each([
    ['record', 'samples'],
    ['beam-sweep', 'snapshots'],
    ['issac', 'snapshots'],
    ['issac', 'pilotLength'],
  ])('is refused with its size and the limit before a link is opened: %s, %s', async (procedure, key) => {
    const link = { kind: 'serial', path: './no-such-port' };
    const rig = { array: { link, receiver: { adcBits: 12, synchronized: true } } };
    await expect(run(rig, { procedure, settings: { [key]: 2e8 } })).rejects.toThrow(
      `settings.${key} asks "array" for a capture of 1600000000 bytes, and the limit is 268435456`,
    );
  });
});
