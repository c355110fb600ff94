import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportCampaign } from '../../controller/analysis/export.js';
import { importFiles } from '../../controller/analysis/importing/import-files.js';
import { estimateOf } from '../../controller/analysis/reestimating/answers.js';
import { splitCommand } from '../../core/command-line.js';
import { reestimate } from '../../controller/analysis/reestimating/reestimate.js';
import { complexArray, realArray, tabulate } from '../../core/arrays.js';
import { Log } from '../../db/log.js';
import { readArrays } from '../../formats/read.js';
import { beamrigJson, projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { npzBytes } from '../support/npy.js';
import { describeWithPython, python } from '../support/python.js';

const rowsOf = (db, label) =>
  Log.read(db, (log) => [
    log.query(`SELECT run_id, result, error FROM estimates WHERE estimator = '${label}' ORDER BY run_id`),
    log.query(`SELECT run_id, name, value, weight FROM metrics WHERE estimator = '${label}' ORDER BY run_id, name`),
  ]);

const runIssac = (changes) =>
  runExperiment({
    rig: readFileSync(projectPath('examples/rigs/hybrid-64.yaml'), 'utf8'),
    experiment: { procedure: 'issac', settings: { snapshots: 20 }, trials: 2, estimators: ['ls', 'issac'], ...changes },
  });

/** One source at 20° on 8 elements 0.4 wavelengths apart, saved with the elements last and the opposite sign. */
async function importRecording() {
  const phaseAt = (i) => Math.floor(i / 8) ** 2 - 2 * Math.PI * 0.4 * (i % 8) * Math.sin(Math.PI / 9);
  const iq = tabulate([30, 8], (i) => ({ re: Math.cos(phaseAt(i)), im: Math.sin(phaseAt(i)) }));
  const folder = scratchFolder({ 'bench.npz': npzBytes({ iq, gain: realArray([], Float64Array.of(3)) }) });
  const db = join(folder, 'beamrig.db');
  const settings = {
    variable: 'iq',
    elementAxis: 1,
    conjugate: true,
    settings: { spacing: 0.4 },
    truth: { anglesDeg: 21 },
  };
  await importFiles([join(folder, 'bench.npz')], { db, settings });
  return db;
}

describe('reestimate', () => {
  it('gives what run gave, swept settings included, and keeps the old results', async () => {
    const { db } = await runIssac({ sweep: { 'estimators.issac.sources': [1, 2] } });
    const before = rowsOf(db, 'issac');
    const { labels } = await reestimate(1, { db, estimators: ['ls', 'issac'] });
    expect(labels).toEqual(['ls-2', 'issac-2']);
    expect(before[1].length).toBeGreaterThan(4);
    expect([rowsOf(db, 'issac'), rowsOf(db, 'issac-2')]).toEqual([before, before]);
    expect(rowsOf(db, 'ls-2')).toEqual(rowsOf(db, 'ls'));

    const one = await reestimate(1, { db, estimators: ['issac'], settings: { sources: 1 }, label: 'one' });
    expect(one.estimates.map(({ result }) => result.anglesDeg.length)).toEqual([1, 1, 1, 1]);
    await expect(reestimate(1, { db, estimators: ['ls'], label: 'one' })).rejects.toThrow(/"one" already/);
    await expect(reestimate(1, { db, estimators: ['ls'], settings: { pilotPowr: 1 } })).rejects.toThrow(/pilotPower/);
  });

  it('gives a genie the logged truth', async () => {
    const set = { trials: 1, keep: 'all', sweep: {} };
    const { db } = await runExperimentFile(projectPath('examples/papers/pilot-contamination/power.yaml'), { set });
    await reestimate(1, { db, estimators: ['pilot-mmse'], label: 'again' });
    const [estimates, metrics] = rowsOf(db, 'pilot-mmse');
    expect(rowsOf(db, 'again')).toEqual([estimates, expect.arrayContaining(metrics)]);
  });

  it('refuses a campaign that kept no captures', async () => {
    const { db } = await runIssac({ keep: 'metrics', trials: 1 });
    await expect(reestimate(1, { db, estimators: ['ls'] })).rejects.toThrow(/keep: metrics.*keep: all/);
  });

  it("finds an imported recording's angle, and scores it against the surveyed one", async () => {
    const db = await importRecording();
    const { estimates, summary } = await beamrigJson([
      'reestimate',
      'bench',
      'music',
      '--set',
      'sources=1',
      '--db',
      db,
    ]);
    expect(estimates).toMatchObject([{ params: { gain: 3 }, result: { anglesDeg: [expect.closeTo(20, 3)] } }]);
    expect(summary[0]).toMatchObject({ estimator: 'music', metric: 'angleErrorDeg', value: expect.closeTo(1, 3) });
    const mirrored = await reestimate(1, { db, estimators: ['music'], settings: { sources: 1, conjugate: false } });
    expect(mirrored.estimates[0].result.anglesDeg[0]).toBeCloseTo(-20, 3);
  });

  it('saves nothing when it is stopped, or when every run fails', async () => {
    const db = await importRecording();
    await expect(reestimate(1, { db, estimators: ['music'], signal: AbortSignal.abort() })).rejects.toThrow(/stopped/);
    await expect(reestimate(1, { db, estimators: ['music'], settings: { sources: 9 } })).rejects.toThrow(
      /every run.*sources/,
    );
    expect(rowsOf(db, 'music')).toEqual([[], []]);
  });
});

describe('a program', () => {
  it('is split into words, with no meaning given to anything but quotes', () => {
    expect(splitCommand(String.raw`"my python" a\b.py $HOME;x 'it"s' --k="a b" ""`)).toEqual([
      'my python',
      'a\\b.py',
      '$HOME;x',
      'it"s',
      '--k=a b',
      '',
    ]);
    expect(() => splitCommand('python3 "a.py')).toThrow(/never closed/);
  });

  it('that fails, answers nothing or does not exist is reported, and nothing is saved', async () => {
    const db = await importRecording();
    const node = (script) => reestimate(1, { db, command: `"${process.execPath}" -e "${script}"`, label: 'mine' });
    await expect(node('process.exit(3)')).rejects.toThrow(/status 3/);
    await expect(node('0')).rejects.toThrow(/wrote no answers/);
    await expect(reestimate(1, { db, command: join(dirname(db), 'none') })).rejects.toThrow(/cannot be started/);
    expect(rowsOf(db, 'mine')).toEqual([[], []]);
  });

  it("has its answer put in the truth's form, or failed with the reason", () => {
    const one = (value) => realArray([1, 1], Float64Array.of(value));
    const reference = { channel: complexArray([2]) };
    const answer = { anglesDeg: one(5), bestPowerDb: one(-3), channel: realArray([2, 1], Float64Array.of(1, 2)) };
    const channel = complexArray([2], Float64Array.of(1, 0, 2, 0));
    expect(estimateOf(answer, reference).result).toEqual({ anglesDeg: [5], bestPowerDb: -3, channel });
    expect(estimateOf({ channel: complexArray([3]) }, reference).error).toMatch(/\[3\] in place of \[2\]/);
    expect(estimateOf({ anglesDeg: one(NaN) }, reference).error).toMatch(/not finite/);
    expect(estimateOf(undefined, reference).error).toMatch(/no answer/);
  });

  it('can have its inputs exported, as they are arranged', async () => {
    const db = await importRecording();
    const { file } = await exportCampaign(1, join(dirname(db), 'inputs.mat'), { db, inputs: 'music' });
    const { runs, run1_snapshots: snapshots } = (await readArrays(file)).arrays;
    expect([[...runs.data], snapshots.shape]).toEqual([[1], [8, 30]]);
    expect(Math.atan2(snapshots.data[61], snapshots.data[60])).toBeCloseTo(0.8 * Math.PI * Math.sin(Math.PI / 9), 12);
  });
});

describeWithPython('an estimator in Python', () => {
  it('finds the angle, as the example does', async () => {
    const db = await importRecording();
    const command = `${python} "${projectPath('examples/external/music.py')}"`;
    const { labels, summary } = await reestimate(1, { db, command, inputs: 'music', settings: { sources: 1 } });
    expect(labels).toEqual(['music']);
    expect(summary[0]).toMatchObject({ metric: 'angleErrorDeg', value: expect.closeTo(1, 1) });
  });

  it("is scored like the built-in one whose answers it gives, through MATLAB's format", async () => {
    const { db, readResults } = await runIssac();
    const script = join(dirname(db), 'echo.py');
    const channels = readResults('ls').map(({ channel }) => [...channel.data]);
    writeFileSync(
      script,
      `
import sys, numpy, scipy.io
runs = scipy.io.loadmat(sys.argv[2])["runs"].ravel()
channels = numpy.array(${JSON.stringify(channels)}).view(complex)
scipy.io.savemat(sys.argv[1], {f"run{run}": {"channel": channel} for run, channel in zip(runs, channels)})`,
    );
    await reestimate(1, { db, command: `${python} "${script}" {answers} {inputs}`, inputs: 'ls', format: 'mat' });
    expect(rowsOf(db, 'echo')[1]).toEqual(rowsOf(db, 'ls')[1]);
    expect(rowsOf(db, 'echo')[1].map(({ name }) => name)).toContain('nmse');
  });
});
