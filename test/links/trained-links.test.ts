/** Beam training, data and tracking give one hash and one score in memory, on each link, and after a kill. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { applyOverrides } from '../../core/overrides.js';
import { beamrigJson, projectPath, startBeamrig } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { describeWith } from '../support/programs.js';
import { smallProject, smallRig } from '../support/small-project.js';

const twoArrays = smallRig({
  array: { beamformer: { chains: 2, phaseBits: 4, sweepStates: 4 }, twin: { clockErrorPpm: 2, startSpreadS: 0.001 } },
  user: { geometry: { kind: 'line', elements: 4, spacing: 0.5 }, beamformer: { chains: 1 } },
});
const trackingRig = (name, changes) =>
  applyOverrides(parse(readFileSync(projectPath(`examples/tracking/${name}-rig.yaml`), 'utf8')), changes);

describe.each([
  {
    name: 'beam-training',
    rig: twoArrays,
    procedure: 'beam-training',
    sweep: { 'settings.method': ['exhaustive', 'one-end', 'hierarchical', 'compressive'] },
    trials: 2,
  },
  {
    name: 'data-link',
    rig: twoArrays,
    procedure: 'data-link',
    settings: { training: 'beam-training', frameSymbols: 320, pilotEvery: 4 },
    trials: 8,
  },
  {
    name: 'tracking by an array, through a blockage',
    rig: trackingRig('line', { 'scene.blockages': [{ between: ['user', 'array'], startS: 0.02, endS: 0.04 }] }),
    procedure: 'tracking',
    settings: { durationS: 0.06, periodS: 0.02, latencyS: 0.005, snapshots: 1, scoreEveryS: 0.005 },
    sweep: { 'settings.policy': ['frozen', 'periodic', 'local', 'predictive'] },
    trials: 2,
  },
  {
    name: "tracking by a surface's table",
    rig: trackingRig('projection', {
      'devices.ris.geometry.rows': 4,
      'devices.ris.geometry.columns': 4,
      'scene.snrDb': 20,
    }),
    procedure: 'tracking',
    settings: {
      policy: {
        use: 'projection',
        zcLength: 256,
        directLink: 'none',
        steerBy: { use: 'zc-sage', paths: 2 },
        tablePatterns: 4,
      },
      durationS: 0.002,
      periodS: 0.001,
      scoreEveryS: 0.0007,
    },
    trials: 8,
  },
])('$name', ({ name: _, rig, ...changes }) => {
  const experiment = { rig: 'rig.yaml', seed: 1, ...changes };
  const outcome = ({ status, runs, capturesSha256, summary }) => ({ status, runs, capturesSha256, summary });
  let undisturbed;
  const inMemory = async () =>
    (undisturbed ??= outcome(await runExperimentFile(smallProject({ rig, experiment }).experiment)));

  const isTheSameOver = (over) =>
    it(`is the same over ${over}`, async () => {
      const project = smallProject({ rig, experiment });
      const writeRig = join(project.cwd, 'served.yaml');
      const served = await serveTwin(project.rig, { over, writeRig });
      onTestFinished(() => served.close());
      expect(new Set(Object.values(served.links).map(({ kind }) => kind))).toEqual(new Set([over]));
      expect(outcome(await runExperimentFile(project.experiment, { rig: writeRig }))).toEqual(await inMemory());
    });

  isTheSameOver('tcp');
  isTheSameOver('mqtt');
  describeWith(['socat'], 'on pseudo-terminals', () => isTheSameOver('serial'));

  it('is the same after a kill and a resume', async () => {
    const [first] = Object.keys(rig.devices);
    const slow = applyOverrides(rig, { [`devices.${first}.faults`]: { delay: 1, delayMs: 2 } });
    const { cwd } = smallProject({ rig: slow, experiment });
    const command = startBeamrig(['run', 'experiment.yaml', '--workers', '1', '--progress', 'jsonl'], { cwd });
    await command.printed('stderr', /"runsSaved":[1-7],/);
    await command.stop('SIGKILL');
    const killed = await beamrigJson(['show'], { cwd });
    expect(killed.status).toBe('interrupted');
    expect(killed.runs).toBeLessThan(8);
    expect(outcome(await beamrigJson(['resume'], { cwd }))).toEqual(await inMemory());
  });
});
