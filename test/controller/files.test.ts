import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { planCampaign, planFrom } from '../../controller/campaigns/planning/plan.js';
import { recipeOf, sourcesOf } from '../../controller/campaigns/planning/sources.js';
import { initProject } from '../../controller/campaigns/starter.js';
import { InputError } from '../../core/errors.js';
import { beamrig, beamrigJson, scratchFolder } from '../support/cli.js';

const RIG = `carrierHz: 5.8e9
devices:
  array:
    link: { kind: serial, path: ./no-such-port }
    geometry: { kind: line, elements: 8, spacing: 0.5 }
    beamformer:
      chains: 2
      phaseBits: 4
    receiver: { adcBits: 12, synchronized: true }
  user:
    transmitter: {}
scene:
  paths: 2
`;

const EXPERIMENT = `rig: rig.yaml
procedure: issac
settings:
  snapshots: 16
sweep:
  scene.snrDb: [0, 10]
trials: 2
estimators:
  - ls
  - use: issac
    method: esprit
`;

function plan({ rig = RIG, experiment = EXPERIMENT, ...options } = {}) {
  const folder = scratchFolder({ 'rig.yaml': rig, 'experiment.yaml': experiment });
  return planCampaign(join(folder, 'experiment.yaml'), options);
}

describe('the points of a sweep', () => {
  it('share a setup however many settings lie between them', async () => {
    const sweep = { 'scene.snrDb': [0, 10], 'settings.snapshots': { from: 1, to: 100, step: 1 } };
    const { points } = await plan({ set: { sweep } });
    const setups = new Set(points.map(({ setup }) => setup));
    expect([points.length, setups.size]).toEqual([200, 100]);
  });

  it('share their devices, also those that differ only in name', async () => {
    const rig = RIG.replace('scene:', '  other:\n    transmitter: {}\nscene:');
    const { points } = await plan({ rig, set: { 'roles.transmitter': 'user' } });
    for (const name of ['array', 'user', 'other'])
      expect(points[1].rig.devices[name]).toBe(points[0].rig.devices[name]);
  });

  it('share the steps through a codebook only where the shifters and the beams are the same', async () => {
    const sweep = {
      'settings.codebook': ['dft', 'oversampled'],
      'devices.array.beamformer.phaseBits': [4, 5],
      'settings.snapshots': [8, 16],
    };
    const steps = (await plan({ set: { sweep } })).points.map(({ setup }) => setup.steps.sweep);
    expect(steps.map((each) => steps.indexOf(each))).toEqual([0, 0, 2, 2, 4, 4, 6, 6]);
    // The second beam, on the second chain, turns back by 1/8 or 1/16 of a turn from one element to the next.
    const codes = [0, 2, 4, 6].map((point) => steps[point][0][0].state.phaseCodes[8 + 1]);
    expect(codes).toEqual([16 - 2, 32 - 4, 16 - 1, 32 - 2]);
  });
});

describe('a mistake in a file', () => {
  it.each([
    ['experiment', 'trials:', 'trails:', /experiment\.yaml:7: .*trails.*"trials"/],
    ['experiment', 'snapshots', 'snapshot', /experiment\.yaml:4: .*settings\.snapshot\b.*"snapshots"/],
    ['experiment', 'procedure: issac', 'procedure: isac', /experiment\.yaml:2: .*"isac".*"issac"/],
    ['experiment', 'method: esprit', 'method: espirt', /experiment\.yaml:11: .*method.*"esprit"/],
    ['experiment', '- ls', '- lz', /experiment\.yaml:9: .*"lz".*"ls"/],
    ['experiment', 'scene.snrDb', 'scene.snrDB', /experiment\.yaml:6: .*snrDB.*"snrDb"/],
    ['experiment', 'scene.snrDb', 'sene.snrDb', /experiment\.yaml:6: .*"scene\.snrDb"/],
    ['experiment', '[0, 10]', '[0, loud]', /experiment\.yaml:6: .*snrDb.*number/],
    ['experiment', 'trials: 2', 'trials: 0', /experiment\.yaml:7: .*trials.*at least 1/],
    ['experiment', '  snapshots', '\tsnapshots', /experiment\.yaml:4: .*Indent with spaces/],
    ['experiment', 'rig.yaml', 'rigs.yaml', /rigs\.yaml does not exist/],
    ['experiment', '- ls', '- my-own', /experiment\.yaml:9: .*"my-own".*under "plugins"/],
    ['experiment', 'scene.snrDb', 'snapshots', /experiment\.yaml:6: .*settings\.snapshots/],
    ['experiment', '[0, 10]', '0:5:10', /experiment\.yaml:6: .*from: -10, to: 10, step: 5/],
    ['experiment', '[0, 10]', '{ from: 0, to: 10, step: 0 }', /experiment\.yaml:6: .*step is 0/],
    ['experiment', '[0, 10]', '{ from: 0, to: 1e9, step: 1 }', /experiment\.yaml:6: .*limit is 100000/],
    ['experiment', EXPERIMENT, RIG, /is a rig, not an experiment/],
    ['rig', RIG, EXPERIMENT, /is an experiment, not a rig/],
    ['rig', '5.8e9', '5.8 GHz', /rig\.yaml:1: .*a number alone/],
    ['rig', 'phaseBits', 'phasebit', /rig\.yaml:8: .*devices\.array\.beamformer\.phasebit.*"phaseBits"/],
    ['rig', 'chains: 2', 'chains: 9', /rig\.yaml:7: .*chains is 9, for 8 elements/],
    ['rig', 'kind: serial', 'kind: seriel', /rig\.yaml:4: .*"serial"/],
    ['rig', 'paths: 2', 'path: 2', /rig\.yaml:13: .*"paths"/],
    ['rig', ', synchronized: true', '', /experiment\.yaml:2: .*devices\.array\.receiver\.synchronized/],
    ['rig', '  user:\n    transmitter: {}\n', '', /needs a transmitter, and the rig has none/],
  ])('in the %s, "%s" as "%s", is named with its place and cure', async (file, right, wrong, message) => {
    const text = { rig: RIG, experiment: EXPERIMENT }[file].replace(right, wrong);
    const error = await plan({ [file]: text }).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it('is not a description left empty', async () => {
    const { points } = await plan({ rig: `description:\n${RIG}`, experiment: `description:\n${EXPERIMENT}` });
    expect(points).toHaveLength(2);
  });

  it('is blamed on --set where that is its source', async () => {
    await expect(plan({ set: { 'scene.pahts': 3 } })).rejects.toThrow(/^--set scene\.pahts: .*"paths"/);
  });

  it('is found at the last sweep point before a port is opened or a log is made', async () => {
    const experiment = EXPERIMENT.replace('scene.snrDb: [0, 10]', 'devices.array.beamformer.phaseBits: [4, 40]');
    const cwd = scratchFolder({ 'rig.yaml': RIG, 'experiment.yaml': experiment });
    const { status, stdout, stderr } = await beamrig(['run', 'experiment.yaml', '--json'], { cwd });
    expect(status).toBe(2);
    expect(stderr).toMatch(/^error: experiment\.yaml:6: .*phaseBits.*at most 16/);
    expect(stderr).not.toMatch(/no-such-port|\n\s+at /);
    expect(JSON.parse(stdout).error.code).toBe('BAD_SETTING');
    expect(existsSync(join(cwd, 'beamrig.db'))).toBe(false);
  });
});

describe('a sweep', () => {
  const params = async (options) => (await plan(options)).points.map((point) => point.params);
  const withSweep = (sweep) => EXPERIMENT.replace('  scene.snrDb: [0, 10]', sweep);

  it('is a grid whose last key changes fastest, and reaches settings, scene, devices and estimators', async () => {
    const experiment = withSweep(
      [
        '  settings.snapshots: [8, 32]',
        '  scene.paths: [3]',
        '  devices.array.beamformer.phaseBits: [2]',
        '  estimators.issac.sources: [1, 2]',
      ].join('\n'),
    );
    const { points } = await plan({ experiment });
    expect(points.map(({ setup, estimators }) => [setup.snapshots, estimators[1].settings.sources])).toEqual([
      [8, 1],
      [8, 2],
      [32, 1],
      [32, 2],
    ]);
    expect(points[3].rig.scene.settings.paths).toBe(3);
    expect(points[3].rig.devices.array.specs.beamformer.phaseBits).toBe(2);
  });

  it('may be a list of points, for values that go together', async () => {
    const experiment = withSweep('  - { scene.paths: 1, scene.snrDb: 0 }\n  - { scene.paths: 2, scene.snrDb: 5 }');
    expect(await params({ experiment })).toEqual([
      { 'scene.paths': 1, 'scene.snrDb': 0 },
      { 'scene.paths': 2, 'scene.snrDb': 5 },
    ]);
  });

  it.each([
    ['{ from: -0.3, to: 0.1, step: 0.1 }', [-0.3, -0.2, -0.1, 0, 0.1]],
    ['{ from: 10, to: 0, step: 4 }', [10, 6, 2]],
    ['{ from: 3, to: 3, step: 1 }', [3]],
  ])('may step: %s', async (steps, values) => {
    const experiment = withSweep(`  scene.snrDb: ${steps}`);
    expect((await params({ experiment })).flatMap(Object.values)).toEqual(values);
    expect(await params({ experiment, set: { 'scene.snrDb': [7] } })).toEqual([{ 'scene.snrDb': 7 }]);
    expect((await params({ set: { 'scene.snrDb': parse(steps) } })).flatMap(Object.values)).toEqual(values);
  });

  it('gives way to --set, which pins a key or gives it new values', async () => {
    const { points } = await plan({ set: { 'scene.snrDb': 7 } });
    expect(points.map(({ rig }) => rig.scene.settings.snrDb)).toEqual([7]);
    expect(await params({ set: { 'scene.snrDb': [3] } })).toEqual([{ 'scene.snrDb': 3 }]);
    expect(await params({ set: { scene: { snrDb: 7 } } })).toEqual([{}]);
    expect(await params({ set: { sweep: null } })).toEqual([{}]);
  });

  it('is refused past its limit, with the limit', async () => {
    const axis = JSON.stringify(Array.from({ length: 400 }, (_, i) => i + 1));
    const experiment = withSweep(`  scene.paths: ${axis}\n  settings.snapshots: ${axis}`);
    await expect(plan({ experiment })).rejects.toThrow(/has 160000 points.*limit is 100000/);
  });
});

describe('a campaign on the twin of a rig', () => {
  it('has no link, wherever one was written, and none when it is planned again from the log', async () => {
    const link = { kind: 'tcp', host: '127.0.0.1', port: 1 };
    const first = await plan({ twin: true, set: { 'devices.user.link': link, 'scene.link': link } });
    for (const { points } of [first, await planFrom(sourcesOf(recipeOf(first.sources)))]) {
      const { devices, scene } = points[1].rig;
      expect([devices.array.link, devices.user.link, scene.link]).toEqual([undefined, undefined, undefined]);
    }
  });
});

describe('beamrig init', () => {
  it('copies the examples, which then need nothing of the package', async () => {
    const folder = scratchFolder();
    await initProject(folder, { examples: true });
    const { sources } = await planCampaign(join(folder, 'examples/first-sweep.yaml'));
    expect(sources.rig.path).toBe(join(folder, 'examples/rigs/hybrid-64.yaml'));
    await expect(initProject(folder, { examples: true })).rejects.toThrow('exists already');
  });

  it('writes files that run, and never overwrites them', async () => {
    const cwd = scratchFolder();
    await beamrigJson(['init', 'lab'], { cwd });
    const campaign = await beamrigJson(['run', 'lab/experiment.yaml', '--set', 'trials=1'], { cwd });
    expect(campaign).toMatchObject({ campaign: 1, status: 'done', source: 'twin', runs: 4 });
    const again = await beamrig(['init', 'lab'], { cwd });
    expect(again).toMatchObject({ status: 2, stderr: expect.stringContaining('exists already') });
  });
});
