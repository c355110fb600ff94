/** Beam training and data give one hash in memory, on a link, and after a kill. */
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { beamrigJson, startBeamrig } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { smallProject, smallRig } from '../support/small-project.js';

const rig = smallRig({
  array: { twin: { clockErrorPpm: 2, startSpreadS: 0.001 } },
  user: { geometry: { kind: 'line', elements: 4, spacing: 0.5 }, beamformer: { chains: 1 } },
});

describe.each([
  [
    'beam-training',
    { sweep: { 'settings.method': ['exhaustive', 'one-end', 'hierarchical', 'compressive'] }, trials: 2 },
  ],
  ['data-link', { settings: { training: 'beam-training', frameSymbols: 320, pilotEvery: 4 }, trials: 8 }],
])('%s', (procedure, changes) => {
  const experiment = { rig: 'rig.yaml', procedure, seed: 1, ...changes };
  const outcome = ({ status, runs, capturesSha256, summary }) => ({ status, runs, capturesSha256, summary });
  const inMemory = async () => outcome(await runExperimentFile(smallProject({ rig, experiment }).experiment));

  it('is the same over TCP', async () => {
    const project = smallProject({ rig, experiment });
    const writeRig = join(project.cwd, 'served.yaml');
    const served = await serveTwin(project.rig, { over: 'tcp', writeRig });
    onTestFinished(() => served.close());
    expect(outcome(await runExperimentFile(project.experiment, { rig: writeRig }))).toEqual(await inMemory());
  });

  it('is the same after a kill and a resume', async () => {
    const slow = {
      ...rig,
      devices: { ...rig.devices, array: { ...rig.devices.array, faults: { delay: 1, delayMs: 2 } } },
    };
    const { cwd } = smallProject({ rig: slow, experiment });
    const command = startBeamrig(['run', 'experiment.yaml', '--workers', '1', '--progress', 'jsonl'], { cwd });
    await command.printed('stderr', /"runsSaved":[1-7],/);
    await command.stop('SIGKILL');
    expect(await beamrigJson(['show'], { cwd })).toMatchObject({ status: 'interrupted' });
    expect(outcome(await beamrigJson(['resume'], { cwd }))).toEqual(await inMemory());
  });
});
