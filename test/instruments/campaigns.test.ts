import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { example } from '../support/instruments.js';
import { describeWith, findProgram } from '../support/programs.js';

const CUT = { 'settings.azimuthDeg': [-20, 0, 30] };
const EXAMPLES = {
  'open-source-ris': ['ris-pattern', CUT],
  'python-ris': ['ris-search', {}],
  librevna: ['ris-search', {}],
  'arduino-ris': ['ris-search', {}],
  'raw-shifters': ['array-pattern', CUT],
  nanovna: ['antenna-pattern', CUT],
  'xy-scanner': ['xy-scan', { 'settings.xM': [0, 0.03], 'settings.yM': 0.01 }],
  tinysa: ['antenna-pattern', CUT],
};

function run(name, { rig = projectPath(`examples/rigs/${name}.yaml`), set } = {}) {
  const [experiment, shortened] = EXAMPLES[name];
  return runExperimentFile(projectPath(`examples/${experiment}.yaml`), { rig, set: { ...shortened, ...set } });
}

describeWith(['socat'], 'a served twin gives the captures of the one in memory', () => {
  const USUAL = 'its usual links';
  const hashes = {};
  const cases = [
    ...Object.keys(EXAMPLES).map((name) => [name, USUAL]),
    ['open-source-ris', 'mqtt'],
    ['arduino-ris', 'mqtt'],
    ['arduino-ris', 'serial'],
    ['python-ris', 'tcp'],
    ['open-source-ris', 'vxi11'],
    ['arduino-ris', 'vxi11'],
  ];

  it.each(cases)('%s over %s', async (name, link) => {
    const over = link === USUAL ? undefined : link;
    const writeRig = join(scratchFolder(), 'served.yaml');
    const twin = await serveTwin(projectPath(`examples/rigs/${name}.yaml`), { writeRig, over });
    onTestFinished(() => twin.close());
    hashes[name] ??= (await run(name)).capturesSha256;
    const served = await run(name, { rig: writeRig });
    expect(served).toMatchObject({ status: 'done', capturesSha256: hashes[name] });
    expect(served.query('SELECT source FROM campaigns')).toEqual([{ source: 'twin' }]);
  });
});

describe('the examples measure what physics says', () => {
  it('each beam of the surface is strongest where it was aimed', async () => {
    const { values } = await run('open-source-ris');
    const peaks = ['right', 'ahead', 'left'].map((beam) => values(`measured:${beam}`, 's21Db'));
    expect(peaks.map((cut) => cut.indexOf(Math.max(...cut)))).toEqual([0, 1, 2]);
  });

  it('a tinySA reads the power of Friis, through a cos² antenna', async () => {
    const lossDb = 20 * Math.log10((4 * Math.PI * 3 * 433.92e6) / 299_792_458);
    const expected = [-20, 0, 30].map(
      (angle) => -10 - lossDb + 10 * Math.log10(6 * Math.cos((angle * Math.PI) / 180) ** 2),
    );
    const levels = (await run('tinysa')).values('measured', 'powerDbm');
    expect(levels).toEqual(expected.map((level) => expect.closeTo(level, 1)));
  });

  it('sixteen raw-byte shifters gain 12 dB', async () => {
    const lossDb = 20 * Math.log10((4 * Math.PI * 20 * 2e9) / 299_792_458);
    const { values } = await run('raw-shifters', { set: { 'settings.azimuthDeg': -10 } });
    expect(values('measured:right', 'powerDbm')[0]).toBeCloseTo(10 - lossDb + 10 * Math.log10(16), 0);
  });
});

describe('a generator', () => {
  const rig = {
    carrierHz: 1e9,
    devices: {
      array: {
        geometry: { kind: 'line', elements: 8, spacing: 0.5 },
        pose: {},
        beamformer: {},
        receiver: { synchronized: true },
      },
      source: { driver: 'scpi-generator', rangeHz: [1e6, 6e9], rangeDbm: [-50, 10], pose: { positionM: [5, 0, 8.66] } },
    },
    scene: { kind: 'room', noiseDbm: -120 },
  };

  it("gives a beam sweep's tone by tuning off the carrier", async () => {
    const { readCaptures, readResults } = await runExperiment({
      rig,
      experiment: { procedure: 'beam-sweep', metrics: [] },
    });
    expect(readCaptures()[0].state.source.transmitter.carrierHz).toBe(1e9 + 250e3);
    expect(readResults('best-beam')[0].anglesDeg[0]).toBeCloseTo(30, 0);
  });

  it('is refused by a procedure that sends pilots', async () => {
    await expect(runExperiment({ rig, experiment: { procedure: 'issac' } })).rejects.toThrow('gives only a carrier');
  });
});

describe('a campaign ends with the undisturbed captures', () => {
  const LOSSY = { drop: 0.03, corrupt: 0.03, seed: 1 };
  const RESET = { resetAt: [14], bootMs: 30 };
  const SHORT_SEARCH = {
    procedure: 'surface-search',
    settings: { method: 'greedy-row', measurements: 3, baselineReadings: 1 },
    trials: 3,
  };
  const BEAMS = { ...SHORT_SEARCH, settings: { method: 'far-field', measurements: 4, baselineReadings: 1 } };
  const TURNS = { procedure: 'pattern-cut', sweep: CUT, trials: 2 };

  it.each([
    ['open-source-ris', 'ris', SHORT_SEARCH, { faults: { ...LOSSY, ...RESET } }, ['RETRY', 'DEVICE_RESET']],
    [
      'open-source-ris',
      'analyser',
      SHORT_SEARCH,
      { readTwice: true, faults: { drop: 0.01, corrupt: 0.01, resetAt: [22] } },
      ['RETRY', 'DEVICE_DOUBT'],
    ],
    [
      'open-source-ris',
      'turntable',
      TURNS,
      { faults: { drop: 0.05, unplugAt: [12], outageMs: 30 } },
      ['RETRY', 'RECONNECTED'],
    ],
    ['python-ris', 'ris', BEAMS, { faults: { resetAt: [7, 8, 9, 10, 11, 12, 13, 14] } }, ['DEVICE_DOUBT']],
    ['arduino-ris', 'ris', SHORT_SEARCH, { faults: { ...LOSSY, ...RESET } }, ['RETRY', 'DEVICE_RESET']],
    ['arduino-ris', 'generator', SHORT_SEARCH, { faults: { ...LOSSY, resetAt: [17] } }, ['RETRY', 'DEVICE_DOUBT']],
    ['arduino-ris', 'analyser', SHORT_SEARCH, { faults: { drop: 0.02, resetAt: [17] } }, ['RETRY', 'DEVICE_DOUBT']],
    ['nanovna', 'analyser', TURNS, { faults: { drop: 0.08, seed: 1, ...RESET } }, ['RETRY', 'DEVICE_RESET']],
    ['tinysa', 'analyser', TURNS, { faults: { drop: 0.08, seed: 1, ...RESET } }, ['RETRY', 'DEVICE_RESET']],
  ])('on %s with a troubled %s', async (name, device, experiment, trouble, codes) => {
    const changes = Object.entries({ ...trouble, timeoutMs: 20, attempts: 20 }).map(([key, value]) => [
      `devices.${device}.${key}`,
      value,
    ]);
    const measure = (overrides) =>
      runExperiment({ rig: example(`rigs/${name}`, overrides), experiment: { ...experiment, runAttempts: 30 } });
    const [calm, troubled] = [await measure({}), await measure(Object.fromEntries(changes))];
    expect(troubled).toMatchObject({ status: 'done', capturesSha256: calm.capturesSha256 });
    expect(troubled.warnings.map(({ code }) => code)).toEqual(expect.arrayContaining(codes));
  });

  // On real sockets, which the standing fault test does without.
  it.skipIf(!findProgram('socat')).each([
    ['generator', { resetAt: [36, 37, 38, 39, 40, 41] }, 'DEVICE_DOUBT'],
    ['analyser', { unplugAt: [25], outageMs: 30 }, 'RECONNECTED'],
  ])('over VXI-11, where the %s has the faults %j', async (device, faults, code) => {
    const experiment = { ...SHORT_SEARCH, runAttempts: 30 };
    const trouble = { [`devices.${device}.faults`]: faults, [`devices.${device}.timeoutMs`]: 700 };
    const folder = scratchFolder({ 'rig.yaml': stringify(example('rigs/arduino-ris', trouble)) });
    const twin = await serveTwin(join(folder, 'rig.yaml'), { writeRig: join(folder, 'served.yaml'), over: 'vxi11' });
    onTestFinished(() => twin.close());
    const calm = await runExperiment({ rig: example('rigs/arduino-ris'), experiment });
    const troubled = await runExperiment({ rig: parse(readFileSync(join(folder, 'served.yaml'), 'utf8')), experiment });
    expect(troubled).toMatchObject({ status: 'done', capturesSha256: calm.capturesSha256 });
    expect(troubled.warnings.map((warning) => warning.code)).toContain(code);
  });
});
