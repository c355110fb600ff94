import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { fitTwin } from '../../controller/analysis/fitting/fit.js';
import { importFiles } from '../../controller/analysis/importing/import-files.js';
import { openRig } from '../../controller/open-rig/open-rig.js';
import { range } from '../../core/arrays.js';
import { applyOverrides } from '../../core/overrides.js';
import { Random } from '../../core/signal/random.js';
import { beamrig, beamrigJson, projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';

const SLOW_MS = 300_000;
const example = (path) => projectPath(`examples/${path}.yaml`);
const readYaml = (path) => parse(readFileSync(path, 'utf8'));
const [nominal, flawed] = ['nominal', 'flawed'].map((name) => readYaml(example(`rigs/ris-${name}`)));
const elementsOf = (stuck) => stuck.map(({ element }) => element);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** The same bench with a generator and a power meter. */
function withPowerMeter({ devices: { ris, analyser }, ...rig }) {
  const { source, ...sensor } = analyser;
  return {
    ...rig,
    devices: { ris, generator: { ...source, transmitter: { powerDbm: 3 } }, sensor: { ...sensor, meter: {} } },
  };
}

/** A surface of 4 × 6 on a turntable. */
function smallRig(changes = {}) {
  const ris = { geometry: { kind: 'planar', rows: 4, columns: 6, spacing: 0.5 }, surface: { bits: 1 }, pose: {} };
  const devices = { ris, analyser: nominal.devices.analyser, table: { positioner: { carries: 'ris' } } };
  return applyOverrides({ ...nominal, devices, scene: { kind: 'room', noiseDbm: -200 } }, changes);
}

const cut = (settings, azimuthsDeg = [0]) => ({
  procedure: 'pattern-cut',
  settings,
  sweep: { 'settings.azimuthDeg': azimuthsDeg },
  metrics: ['s21Db'],
});

function fitOn({ db }, rig, options = {}) {
  const folder = scratchFolder({ 'rig.yaml': stringify(rig) });
  return fitTwin('latest', { db, rig: join(folder, 'rig.yaml'), out: join(folder, 'fitted.yaml'), ...options });
}

describe('a fit to a twin with hidden faults', { timeout: SLOW_MS }, () => {
  const hidden = elementsOf(flawed.devices.ris.twin.stuckElements);

  it('names the stuck elements from 96 complex readings, and designs a better beam', async () => {
    const cwd = scratchFolder();
    const db = join(cwd, 'beamrig.db');
    await runExperimentFile(example('fit/measure'), { db });
    const fit = await beamrigJson(['fit', 'measure', '--rig', example('rigs/ris-nominal'), '--out', 'fitted.yaml'], {
      cwd,
    });
    expect(elementsOf(fit.stuckElements)).toEqual(hidden);
    expect(readYaml(join(cwd, 'fitted.yaml')).devices.ris.twin.stuckElements).toEqual(fit.stuckElements);
    expect(fit.heldOut.complexNmseDb).toBeLessThan(fit.mean.complexNmseDb - 12);
    expect(fit.ambiguous).toContainEqual(['states', 'gain', 'background']);
    expect(readFileSync(join(cwd, fit.plot), 'utf8')).toContain('predicted');

    await runExperimentFile(example('fit/design'), { db, rig: join(cwd, 'fitted.yaml') });
    await beamrig(['plot', 'design', '--kind', 'state', '--out', 'beam.csv'], { cwd });
    const set = { 'settings.patternFiles.designed': join(cwd, 'beam.csv') };
    const { values } = await runExperimentFile(example('fit/apply'), { set });
    expect(values('measured:designed', 's21Db')[0]).toBeGreaterThan(values('measured:nominal', 's21Db')[0] + 1);
  });

  it('names them from 192 powers', async () => {
    const experiment = { procedure: 'pattern-cut', settings: { randomPatterns: 192 }, metrics: ['powerDbm'] };
    const fit = await fitOn(await runExperiment({ rig: withPowerMeter(flawed), experiment }), withPowerMeter(nominal));
    expect(elementsOf(fit.stuckElements)).toEqual(hidden);
    expect(fit.warnings).toEqual([]);
  });

  it('warns of pure noise, and finds nothing stuck in it', async () => {
    const rig = smallRig({ 'scene.noiseDbm': 30 });
    const fit = await fitOn(await runExperiment({ rig, experiment: cut({ randomPatterns: 96 }) }), smallRig());
    expect(fit.warnings).toContainEqual({ code: 'FIT_NO_BETTER', message: expect.stringContaining('plain mean') });
    expect(fit.stuckElements).toEqual([]);
    expect(fit.undetermined.at(-1)).toMatch(/^whether elements 0, 1, 2, .* are stuck$/);
  });
});

describe('a fit over positions', { timeout: SLOW_MS }, () => {
  const azimuthsDeg = range(9).map((step) => 10 * step - 40);
  const neighbourCoupling = { row: { gainDb: -20, phaseDeg: 40 }, column: { gainDb: -26, phaseDeg: -100 } };
  const bench = smallRig({
    'devices.ris.twin': { neighbourCoupling, patternExponent: 2 },
    'devices.analyser.twin.pose.positionM': [1.15, 0.1, 1.6],
  });
  const measure = (rig, settings, at = azimuthsDeg) => runExperiment({ rig, experiment: cut(settings, at) });
  const levelsDb = ({ summary }) => summary.map(({ value }) => value);

  it('finds the coupling, and writes a rig that reads as the bench does and says when it guesses', async () => {
    const fit = await fitOn(await measure(bench, { randomPatterns: 15 }), smallRig());
    const fitted = readYaml(fit.file);
    expect(fitted.devices.ris.twin.patternExponent).toBeCloseTo(2, 1);
    for (const axis of ['row', 'column']) {
      expect(fitted.devices.ris.twin.neighbourCoupling[axis].gainDb).toBeCloseTo(neighbourCoupling[axis].gainDb, 1);
    }
    const fresh = { randomPatterns: 2, patternSeed: 5 };
    const [real, simulated] = [await measure(bench, fresh), await measure(fitted, fresh)];
    levelsDb(real).forEach((db, i) => expect(levelsDb(simulated)[i]).toBeCloseTo(db, 1));
    expect(simulated.warnings).toEqual([]);
    expect((await measure(fitted, fresh, [5])).warnings[0].message).toContain('interpolated');
    expect((await measure(fitted, fresh, [60])).warnings[0].message).toContain('beyond');
  });

  it('names a stuck element', async () => {
    const stuckElements = [{ element: 9, code: 1 }];
    const faulty = applyOverrides(bench, { 'devices.ris.twin.stuckElements': stuckElements });
    const fit = await fitOn(await measure(faulty, { randomPatterns: 30 }), smallRig());
    expect(fit.stuckElements).toEqual(stuckElements);
    expect(fit.heldOut.complexNmseDb).toBeLessThan(-30);
  });

  it('holds the values that it is told to, and positions out', async () => {
    const options = { fix: ['coupling.row', 'patternExponent', 'source'], holdOut: 'azimuthDeg=-20:40:20' };
    const fit = await fitOn(await measure(bench, { randomPatterns: 8 }), smallRig(), options);
    const { ris, analyser } = readYaml(fit.file).devices;
    expect(fit.readings).toEqual({ training: 56, heldOut: 16 });
    expect([ris.twin.patternExponent, ris.twin.neighbourCoupling.row.gainDb]).toEqual([1, -400]);
    expect(analyser.source.pose.positionM).toEqual(nominal.devices.analyser.source.pose.positionM);
  });

  it('takes an imported sweep with its file of patterns, and never learns from what is held out', async () => {
    const random = new Random(['patterns']);
    const hexes = range(10).map(() =>
      range(6)
        .map(() => random.integer(16).toString(16))
        .join(''),
    );
    const patterns = Object.fromEntries(hexes.map((hex, id) => [id, { hex }]));
    const { summary } = await measure(bench, { patterns });
    const folder = scratchFolder({
      'patterns.json': JSON.stringify({ PATTERNS: hexes.map((HEX, ID) => ({ ID, HEX })) }),
    });
    const fitWith = async (errorDb, options = { patterns: join(folder, 'patterns.json') }) => {
      const lines = summary.map(({ params, estimator, value }) =>
        [params['settings.azimuthDeg'], estimator.at(-1), value + (estimator.endsWith('9') ? errorDb : 0)].join(),
      );
      const [file, db] = ['sweep.csv', 'log.db'].map((name) => join(folder, name));
      writeFileSync(file, ['azimuthDeg,pattern,powerDbm', ...lines, ''].join('\n'));
      await importFiles([file], { db });
      return fitOn({ db }, smallRig(), { holdOut: 'pattern=9', ...options });
    };
    const [clean, spoilt] = [await fitWith(0), await fitWith(6)];
    expect(clean.heldOut.nmseDb).toBeLessThan(clean.mean.nmseDb - 10);
    expect(codesOf(clean)).toEqual(['ELEMENTS_NOT_FITTED']);
    expect(readYaml(spoilt.file)).toEqual(readYaml(clean.file));
    expect(spoilt.heldOut.medianErrorDb).toBeCloseTo(6, 0);
    await expect(fitWith(0, {})).rejects.toThrow('--patterns');
    for (const [message, written] of [
      ['repeats pattern 1', { PATTERNS: hexes.map((HEX) => ({ ID: 1, HEX })) }],
      ['Put it in quotes', { 1: { hex: 0x00ff00 } }],
      ['under a key', [{ ID: 1, HEX: hexes[0] }]],
    ]) {
      writeFileSync(join(folder, 'patterns.json'), JSON.stringify(written));
      await expect(fitWith(0)).rejects.toThrow(message);
    }
  });

  it('holds out every fifth pattern, although a sweep gives them all one name', async () => {
    const { sweep, ...experiment } = cut({ randomPatterns: 1 }, [0, 10, 20]);
    const swept = { ...experiment, sweep: { ...sweep, 'settings.patternSeed': range(5) } };
    const fit = await fitOn(await runExperiment({ rig: bench, experiment: swept }), smallRig(), { fix: ['poses'] });
    expect(fit.readings).toEqual({ training: 12, heldOut: 3 });
  });

  it('warns a program that reads an open rig away from the measured positions', async () => {
    const background = [0, 10].map((azimuthDeg) => [azimuthDeg, 0, -60, 0, 0]);
    const measured = { between: ['analyser.source', 'analyser'], frequencyHz: nominal.carrierHz, background };
    const folder = scratchFolder({ 'rig.yaml': stringify(smallRig({ 'scene.measured': measured })) });
    const warnings = [];
    const options = { db: join(folder, 'log.db'), onWarning: ({ message }) => warnings.push(message) };
    const rig = await openRig(join(folder, 'rig.yaml'), { ...options, signal: new AbortController().signal });
    onTestFinished(() => rig.close());
    const counts = [];
    for (const azimuthDeg of [10, 5, 6, 40]) {
      await rig.device('table').move({ azimuthDeg });
      await rig.device('analyser').read();
      counts.push(warnings.length);
    }
    expect(counts).toEqual([0, 1, 1, 2]);
    expect(warnings).toEqual([expect.stringContaining('interpolated'), expect.stringContaining('beyond')]);
  });

  it('refuses what it cannot do, with the cure', async () => {
    const campaign = await measure(bench, { randomPatterns: 5 }, [0, 10, 20]);
    const own = join(scratchFolder({ 'own.yaml': 'carrierHz: 1e9' }), 'own.yaml');
    for (const [message, options, changes] of [
      ['Did you mean "states"', { fix: ['state'] }],
      ['which was not measured', { holdOut: 'pattern=77' }],
      ['every fifth', { holdOut: 'none' }],
      ['leaves 2 patterns', { holdOut: 'pattern=1:3' }],
      ['would overwrite', { out: own }],
      ['do not fit "ris"', {}, { 'devices.ris.geometry.rows': 5 }],
      ['has 0 with the role surface', {}, { 'devices.ris': { transmitter: {}, pose: {} } }],
      ['was stopped', { signal: AbortSignal.abort() }],
    ]) {
      await expect(fitOn(campaign, smallRig(changes), options)).rejects.toThrow(message);
    }
    const cell = (phaseDeg) => `# GHz S MA R 50\n1 1 ${phaseDeg}\n100 1 ${phaseDeg}\n`;
    const files = join(scratchFolder({ 'V0.s1p': cell(0), 'V5.s1p': cell(170) }), 'V*.s1p');
    for (const key of ['devices.ris.codeTable', 'devices.ris.twin.codeTable']) {
      await expect(fitOn(campaign, smallRig({ [key]: { files, control: [0, 5] } }))).rejects.toThrow(
        /takes its states from files.*surface\.states/s,
      );
    }
  });
});
