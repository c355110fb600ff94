import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { calibrate } from '../../controller/campaigns/calibrate/calibrate.js';
import { resumeCampaign } from '../../controller/campaigns/resume.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { Log } from '../../db/log.js';
import { beamrig, beamrigJson, projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { example } from '../support/instruments.js';

const line = (elements) => ({ kind: 'line', elements, spacing: 0.5 });
const reversed = (count) => Array.from({ length: count }, (_, port) => count - 1 - port);
const wrapped = (degrees) => degrees - 360 * Math.round(degrees / 360);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

const rigOf = (array, more = {}) => ({
  carrierHz: 5.8e9,
  devices: {
    array: { geometry: line(8), receiver: { gainDb: -20, synchronized: true }, calibration: 'array.yaml', ...array },
    source: { transmitter: {} },
    ...more,
  },
  scene: { paths: [{ angleDeg: 20 }], snrDb: 20 },
});

/** A folder with a rig and one log, in which to calibrate and to run experiments. */
function lab(rig, files = {}) {
  const folder = scratchFolder({ 'rig.yaml': stringify(rig), ...files });
  const [at, db] = [(name) => join(folder, name), join(folder, 'beamrig.db')];
  return {
    at,
    db,
    calibrate: ({ rig = 'rig.yaml', ...options } = {}) => calibrate(at(rig), { db, ...options }),
    run(experiment, options) {
      writeFileSync(at('run.yaml'), stringify({ rig: 'rig.yaml', procedure: 'beam-sweep', ...experiment }));
      return runExperimentFile(at('run.yaml'), { db, ...options });
    },
  };
}

/** Errors to give a twin, so that a test knows them. */
const GAINS_DB = [1, -1, 0.5, -0.5, 1.5, -1.5, 0, 0];
const PHASES_DEG = [30, -30, 15, -15, 40, -40, 5, -5];
const truth = (chains) => stringify({ device: 'array', measuredAt: '2026-01-01T00:00:00Z', carrierHz: 5.8e9, chains });
const ONE_CHAIN = truth([{ elementGainDb: GAINS_DB, elementPhaseDeg: PHASES_DEG }]);
const near = (values, digits) => values.map((value) => (value === null ? null : expect.closeTo(value, digits)));
const phasesOf = ({ chains }) =>
  chains.flatMap(({ phaseDeg, elementPhaseDeg }) => elementPhaseDeg.map((own) => phaseDeg + own));

function expectPhases(found, expected, withinDeg) {
  const errors = found.map((phaseDeg, index) => wrapped(phaseDeg - found[0] - expected[index] + expected[0]));
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(withinDeg);
}

describe('calibrate', () => {
  it.each(['coherent', 'power'])(
    "brings the example's beam within 0.3 dB of the error-free one: %s",
    async (method) => {
      const folder = scratchFolder();
      cpSync(projectPath('examples/calibration'), folder, { recursive: true });
      const db = join(folder, 'beamrig.db');
      await calibrate(join(folder, 'rig.yaml'), { db, method, set: { 'settings.snapshots': 128 } });
      const { values } = await runExperimentFile(join(folder, 'beam-gain.yaml'), { db });
      const [ideal, flawed, calibrated] = values('best-beam', 'bestPowerDbfs');
      expect(ideal).toBeCloseTo(10 * Math.log10(64) - 24, 1);
      expect(ideal - flawed).toBeGreaterThan(0.7);
      expect(Math.abs(ideal - calibrated)).toBeLessThan(0.3);
    },
  );

  const metered = (quantity) => ({ receiver: undefined, meter: { quantity } });
  it.each([
    ['a synchronized receiver', 'coherent', {}, {}],
    ['a network analyser', 'coherent', metered('s21'), {}],
    ['a power meter', 'power', metered('power'), {}],
    ['a free-running receiver', 'power', { receiver: { gainDb: -20 } }, { startSpreadS: 1, carrierOffsetHz: 1234 }],
  ])('finds each gain and phase through %s, with no attenuators', async (_, method, listener, flaws) => {
    const array = { beamformer: { phaseBits: 4 }, twin: { calibration: 'truth.yaml', ...flaws }, ...listener };
    const found = await lab(rigOf(array), { 'truth.yaml': ONE_CHAIN }).calibrate({ set: { 'scene.snrDb': 30 } });
    expect(found).toMatchObject({ method, sign: 'confirmed', lagging: false, deadElements: [] });
    found.chains[0].elementGainDb.forEach((gainDb, port) =>
      expect(Math.abs(gainDb - GAINS_DB[port])).toBeLessThan(0.15),
    );
    expectPhases(phasesOf(found), PHASES_DEG, 1);
  });

  it.each(['coherent', 'power'])('finds chain offsets, a dead element and a mirrored array: %s', async (method) => {
    const twin = { chainPhaseDeg: [0, 110], chainGainDb: [0, -2], deadElements: [5], wiring: reversed(16) };
    const beamformer = { chains: 2, architecture: 'subarrays', phaseBits: 6 };
    const project = lab(rigOf({ geometry: line(16), beamformer, twin }));
    const { chains, ...found } = await project.calibrate({ method });
    expect(found).toMatchObject({ sign: 'mirrored', deadElements: [5] });
    expect(chains[1].gainDb - chains[0].gainDb).toBeCloseTo(-2, 0);
    expect(Math.abs(wrapped(chains[1].phaseDeg - chains[0].phaseDeg) - 110)).toBeLessThan(1);
    const { readResults } = await project.run({ scene: { paths: [{ angleDeg: -30 }] } });
    expect(readResults('best-beam')[0].anglesDeg).toEqual(near([-30], 3));
  });

  it.each(['coherent', 'power'])('corrects shifters that turn the phase backwards: %s', async (method) => {
    const halves = [0, 70].map((phaseDeg) => ({ phaseDeg, elementGainDb: GAINS_DB, elementPhaseDeg: PHASES_DEG }));
    const beamformer = { chains: 2, architecture: 'subarrays', phaseBits: 6 };
    const array = { geometry: line(16), beamformer, twin: { calibration: 'truth.yaml' } };
    const project = lab(rigOf(array), { 'truth.yaml': `${truth(halves)}lagging: true\n` });
    expect(await project.calibrate({ method })).toMatchObject({ lagging: true, sign: 'confirmed' });
    const [best] = (await project.run({ scene: { paths: [{ angleDeg: -30 }] } })).readResults('best-beam');
    expect(best.anglesDeg).toEqual(near([-30], 3));
    expect(best.bestPowerDb).toBeCloseTo(10 * Math.log10(16) - 20, 0);
  });

  describe('on a Phaser with errors of 30°, an offset between its chains and its ends swapped', () => {
    const findPaths = async (deadElements) => {
      const project = lab(
        example('rigs/phaser', {
          'devices.phaser.calibration': 'phaser.yaml',
          'devices.phaser.twin': { gainErrorDb: 1, phaseErrorDeg: 30, wiring: [1, 0, 3, 2, 5, 4, 7, 6], deadElements },
          'devices.pluto.twin.chainPhaseDeg': [0, 70],
        }),
      );
      expect(await project.calibrate({ azimuthDeg: 25 })).toMatchObject({ sign: 'mirrored', deadElements });
      return project.run({ procedure: 'issac-tone' });
    };

    it("lets issac-tone find the scene's two paths", async () => {
      const result = await findPaths([]);
      expect(result.readResults('issac-tone')[0].anglesDeg.toSorted((a, b) => a - b)).toEqual(near([-31, 20], 0));
      expect(codesOf(result)).toEqual([]);
    });

    it('warns each campaign of a dead element', async () => {
      expect(codesOf(await findPaths([2]))).toContain('CALIBRATION_DEAD');
    });
  });

  it('gives estimators the weights that were really applied', async () => {
    const twin = { phaseErrorDeg: 30, gainErrorDb: 1, chainPhaseDeg: [0, 50] };
    const project = lab(rigOf({ beamformer: { chains: 2, phaseBits: 4 }, twin }));
    await project.calibrate();
    const { values } = await project.run({
      procedure: 'issac',
      scene: { paths: [{ angleDeg: -37 }] },
      sweep: { 'devices.array.calibration': [null, 'array.yaml'] },
    });
    const [before, after] = values('issac', 'angleErrorDeg');
    expect(after).toBeLessThan(0.1);
    expect(before).toBeGreaterThan(3 * after);
  });

  it('makes a twin into the rig that was calibrated', async () => {
    const beamformer = { chains: 2, phaseBits: 4 };
    const project = lab(rigOf({ beamformer, twin: { phaseErrorDeg: 30, gainErrorDb: 1, deadElements: [2] } }));
    await project.calibrate();
    const { readResults } = await project.run({
      devices: { array: { calibration: null } },
      scene: { paths: [{ angleDeg: -12 }], snrDb: 60 },
      sweep: [{}, { 'devices.array.twin': { calibration: 'array.yaml' } }],
    });
    const [real, imitated] = readResults('best-beam').map(({ spectrum }) => spectrum.powerDb);
    expect(imitated).toEqual(near(real, 0));
  });

  it('writes nothing when there is no source, and never over a file of your own', async () => {
    const project = lab(rigOf({ beamformer: { phaseBits: 4 } }), { 'notes.txt': 'mine' });
    for (const method of ['coherent', 'power']) {
      await expect(project.calibrate({ method, set: { 'scene.paths': 0 } })).rejects.toThrow(/No steady source/);
    }
    await expect(project.run({})).rejects.toThrow(/array\.yaml does not exist.*beamrig calibrate/);
    await expect(project.calibrate({ out: project.at('notes.txt') })).rejects.toThrow(/would overwrite/);
  });

  it('refuses a file that it could not write, and a source behind the array, before it measures', async () => {
    const project = lab(rigOf({ beamformer: { phaseBits: 4 } }));
    await expect(project.calibrate({ out: project.at('no/a.yaml') })).rejects.toThrow(/Cannot write in the folder/);
    await expect(project.calibrate({ azimuthDeg: 120 })).rejects.toThrow(/^azimuthDeg is 120/);
    await expect(project.calibrate({ device: 'aray' })).rejects.toThrow(/^settings\.device/);
    expect(existsSync(project.at('beamrig.db'))).toBe(false);
  });

  it('prints what it found', async () => {
    const project = lab(rigOf({ beamformer: { phaseBits: 4 }, twin: { deadElements: [3] } }));
    const { status, stdout } = await beamrig(['calibrate', 'rig.yaml', '--azimuth', '-25'], { cwd: project.at('') });
    expect(status).toBe(0);
    expect(stdout).toMatch(/source at -25°.*Dead elements +3\n.*as the rig says/s);
  });
});

describe('a digital array with random offsets', () => {
  const rig = rigOf({ twin: { phaseErrorDeg: 1000, gainErrorDb: 1 } });
  const findSource = { procedure: 'issac', estimators: ['issac'], scene: { paths: [{ angleDeg: -41 }] }, trials: 5 };

  it('finds a source within 0.5° at 20 dB, and the log links the campaigns', async () => {
    const project = lab(rig);
    const { measuredAt } = await project.calibrate({ azimuthDeg: 0 });
    const { readResults, query, warnings } = await project.run(findSource);
    for (const { anglesDeg } of readResults('issac')) expect(anglesDeg).toEqual(near([-41], 0));
    expect(warnings.filter(({ code }) => code.startsWith('CALIBRATION'))).toEqual([]);
    const common = { device: 'array', carrier_hz: 5.8e9, measured_at: measuredAt, made_by: 1 };
    expect(query('SELECT * FROM calibrations ORDER BY campaign_id')).toMatchObject([
      { campaign_id: 1, relation: 'made', model: expect.any(String), boot_id: expect.any(String), ...common },
      { campaign_id: 2, relation: 'used', ...common },
    ]);
  });

  it('needs a second position to show the sign of the angle', async () => {
    const project = lab(rigOf({ twin: { phaseErrorDeg: 1000, wiring: reversed(8) } }));
    expect((await project.calibrate({ azimuthDeg: 0 })).sign).toBe('untested');
    expect((await project.calibrate({ azimuthDeg: 25 })).sign).toBe('mirrored');
    expect((await project.run(findSource)).readResults('issac')[0].anglesDeg).toEqual(near([-41], 0));
  });

  it('takes no sign over from the calibration of another device', async () => {
    const project = lab(rigOf({ twin: { wiring: reversed(8) } }));
    expect((await project.calibrate({ azimuthDeg: 25 })).sign).toBe('mirrored');
    expect((await project.calibrate({ azimuthDeg: 0 })).sign).toBe('mirrored');
    const text = readFileSync(project.at('array.yaml'), 'utf8');
    writeFileSync(project.at('array.yaml'), text.replace('simulated: true', 'simulated: false'));
    expect(await project.calibrate({ azimuthDeg: 0 })).toMatchObject({ sign: 'untested', wiring: undefined });
  });

  it('warns of a calibration that is old, or of another carrier', async () => {
    const project = lab(rig, { 'array.yaml': truth(Array(8).fill({})).replace('2026', '2020') });
    const { warnings } = await project.run({ procedure: 'record', settings: { carrierHz: 5.7e9, transmit: false } });
    expect(warnings).toMatchObject([
      { code: 'CALIBRATION_STALE', message: expect.stringContaining('beamrig calibrate') },
      { code: 'CALIBRATION_CARRIER', message: expect.stringMatching(/5.8 GHz.*5.7 GHz.*beamrig calibrate/) },
    ]);
  });

  it('warns once the device has restarted, or is another', async () => {
    const project = lab(rig);
    const serve = async () => {
      const served = await serveTwin(project.at('rig.yaml'), { writeRig: project.at('served.yaml'), over: 'tcp' });
      onTestFinished(() => served.close());
    };
    const record = () => project.run({ rig: 'served.yaml', procedure: 'record', settings: { transmit: false } });
    await serve();
    await project.calibrate({ rig: 'served.yaml', azimuthDeg: 0 });
    expect(codesOf(await record())).toEqual([]);
    await serve();
    expect(codesOf(await record())).toEqual(['CALIBRATION_BOOT']);
    const text = readFileSync(project.at('array.yaml'), 'utf8');
    writeFileSync(project.at('array.yaml'), text.replace(/model: .*/, 'model: another'));
    expect(codesOf(await record())).toEqual(['CALIBRATION_DEVICE']);
  });

  it("is not resumed with a changed calibration, but is with the log's copy", async () => {
    const project = lab(rig);
    await project.calibrate({ azimuthDeg: 0 });
    const stop = new AbortController();
    const experiment = { procedure: 'record', settings: { carrierHz: 5.7e9, transmit: false }, trials: 4 };
    const { campaign, status } = await project.run(experiment, { signal: stop.signal, onWarning: () => stop.abort() });
    expect(status).toBe('interrupted');
    await project.calibrate({ azimuthDeg: 0 });
    await expect(resumeCampaign(campaign, { db: project.db })).rejects.toThrow(/array\.yaml has changed/);
    rmSync(project.at('array.yaml'));
    expect(await resumeCampaign(campaign, { db: project.db })).toMatchObject({ status: 'done', runs: 4 });
  });
});

describe("a shifter's code table", () => {
  it('gives a better codebook than the nominal one, on a twin with the measured shifter', async () => {
    const { values } = await runExperimentFile(projectPath('examples/calibration/shifter.yaml'), {
      set: { trials: 6, 'settings.codebook.stepDeg': 1 },
    });
    const [nominal, measured] = values('best-beam', 'bestPowerDbfs');
    expect(measured - nominal).toBeGreaterThan(0.1);
  });

  const touchstone = (gain, phaseDeg) =>
    `# GHz S MA R 50\n5.7 0 0 ${gain} ${phaseDeg - 10} 0 0 0 0\n5.9 0 0 ${gain} ${phaseDeg + 10} 0 0 0 0\n`;
  const files = { 'c2.s2p': touchstone(0.5, 175), 'c10.s2p': touchstone(0.25, -95) };
  const through = (codeTable, settings = {}) => ({
    rig: rigOf({ geometry: line(1), beamformer: { phaseBits: 2 }, calibration: null, twin: { codeTable } }),
    experiment: { procedure: 'beam-sweep', settings },
    files,
  });

  it('is sorted by number, and interpolated in frequency and control', async () => {
    const rig = rigOf({
      beamformer: { phaseBits: 2 },
      calibration: null,
      codeTable: { files: 'c*.s2p', control: [2, 8] },
    });
    const { query } = await runExperiment({ rig, experiment: { procedure: 'beam-sweep' }, files });
    const [{ json }] = query('SELECT json FROM stored_documents JOIN stored_points ON id = setup_id');
    const expected = [0, 1, 2, 3].flatMap((code) =>
      [Math.cos, Math.sin].map((part) => (1 - code / 8) * part((code * Math.PI) / 8)),
    );
    expect(JSON.parse(json).beamformer.spec.phaseStates).toEqual(near(expected, 9));
  });

  it.each([
    ['c*.s2p', {}, /finds 2 files, for 4 codes.*control: \[2, 10\]/],
    ['none/*.s2p', {}, /finds 0 files/],
    [{ files: 'c*.s2p', control: [0, 10] }, {}, /The files go from 2 to 10/],
    [{ files: 'c*.s2p', control: [2, 10] }, { carrierHz: 6e9 }, /goes from 5.7 GHz to 5.9 GHz/],
  ])('refuses %j', async (codeTable, settings, message) => {
    await expect(runExperiment(through(codeTable, settings))).rejects.toThrow(message);
  });
});

describe('a reference state', () => {
  const watched = {
    procedure: 'record',
    settings: { samples: 16, transmit: false },
    trials: 12,
    reference: { everyRuns: 3, azimuthDeg: 20 },
  };
  const withTwin = (twin, array) => rigOf({ calibration: null, twin, ...array });
  const DRIFT = 'SELECT drift_deg, flagged FROM drift ORDER BY trial';

  it('logs the size of a jump between antennas, and flags the affected runs', async () => {
    const phaseJump = { atRun: 7, phaseDeg: [0, 0, 40, 0] };
    const rig = withTwin({ phaseJump, startSpreadS: 1 }, { geometry: line(4), receiver: { gainDb: -20 } });
    const result = await runExperiment({ rig: { ...rig, scene: { paths: 1, fading: 'none' } }, experiment: watched });
    const rows = result.query(DRIFT);
    expect(rows.map(({ flagged }) => flagged).join('')).toBe('000000111111');
    expect(rows.flatMap(({ drift_deg }) => drift_deg ?? [])).toEqual(near([0, 0, 40, 40], 0));
    expect(codesOf(result)).toEqual(['DRIFT']);
  });

  it('follows a slow drift across a resume, and changes no capture', async () => {
    const project = lab(withTwin({ driftDegPerRun: 0.8 }, { beamformer: { phaseBits: 6 } }));
    const stop = new AbortController();
    const { query, status } = await project.run(watched, { signal: stop.signal, onWarning: () => stop.abort() });
    expect(status).toBe('interrupted');
    const { capturesSha256 } = await resumeCampaign(1, { db: project.db });
    expect(query(DRIFT).flatMap(({ drift_deg }) => drift_deg ?? [])).toEqual(near([1.6, 4, 6.4, 8.8], 0));
    expect((await project.run({ ...watched, reference: undefined })).capturesSha256).toBe(capturesSha256);
  });

  it('keeps its flags and its calibration when shards are merged', async () => {
    const files = { 'array.yaml': truth(Array(8).fill({})) };
    const project = lab(rigOf({ twin: { phaseJump: { atRun: 10, phaseDeg: 20 } } }), files);
    const logs = [0, 1].map((index) => project.at(`${index}.db`));
    for (const [index, db] of logs.entries()) await project.run(watched, { db, shard: { index, count: 2 } });
    await beamrigJson(['merge', ...logs, '--db', project.db]);
    const query = (sql) => Log.read(project.db, (log) => log.query(sql));
    expect(query(DRIFT).map(({ flagged }) => flagged)).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1]);
    expect(query('SELECT relation FROM calibrations')).toEqual([{ relation: 'used' }]);
  });

  it('is refused on a rig that measures no phase', async () => {
    const rig = withTwin({}, { beamformer: {}, receiver: {} });
    await expect(runExperiment({ rig, experiment: watched })).rejects.toThrow(/measures no phase/);
  });
});
