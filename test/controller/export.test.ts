import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { exportCampaign } from '../../controller/analysis/export.js';
import { range } from '../../core/arrays.js';
import { bytesOf } from '../../core/samples.js';
import { campaignArrays } from '../../db/export/arrays.js';
import { streamExport } from '../../db/export/export.js';
import { Log } from '../../db/log.js';
import { VIEWS } from '../../db/schema.js';
import { Snapshot } from '../../db/snapshot.js';
import { CampaignWriter } from '../../db/writer.js';
import { readArrays } from '../../formats/read.js';
import { beamrig, projectPath, scratchFolder } from '../support/cli.js';
import { campaignStart, capture, runEnd, scratchLog, writeCampaign } from '../support/logs.js';
import { describeWithPython, runPython } from '../support/python.js';

const FORMULA = '=1+1, "θ"';
const NAME = 'Größe 🛰';

/** Two runs, whose captures differ in type, shape and carrier, and whose names are awkward. */
async function writeMixedCampaign(db, status = 'done') {
  const sweep = [
    { 'scene.snrDb': -10, note: FORMULA },
    { 'scene.snrDb': 0, note: 'plain' },
  ];
  const writer = await CampaignWriter.start(db, campaignStart({ name: NAME, sweep, trials: 1 }));
  for (const point of [0, 1]) {
    const run = { point, trial: 0 };
    const state = {
      array: { receiver: { carrierHz: 28e9 + point, sampleRateHz: 1e6 }, beamformer: { codes: [point, 3] } },
    };
    const values = (View, count) => bytesOf(View.from(range(count), (i) => (-1) ** i * (100 * point + i + 0.3)));
    const captures = [
      { tag: 'sweep', dtype: 'ci16_le', shape: [3, 5], data: values(Int16Array, 30) },
      { tag: 'sweep', dtype: 'cf32_le', shape: [2, 3 + point], data: values(Float32Array, 12 + 4 * point) },
      { tag: 'steered:ls', dtype: 'cf64_le', shape: [2, 3, 4], data: values(Float64Array, 48) },
      { tag: 'runs', dtype: 'rf64_le', shape: [1, 1], data: values(Float64Array, 1) },
    ];
    await writer.write({ type: 'run-start', run });
    for (const [seq, own] of captures.entries()) {
      await writer.write({ type: 'capture', run, capture: capture(seq, { ...own, state, scale: 1 / (seq + 3) }) });
    }
    const metrics = [{ estimator: NAME, name: 'nmse', value: point === 0 ? 0.25 : NaN }];
    await writer.write({ type: 'run-end', run, end: runEnd(run, { captures: captures.length, metrics }) });
  }
  await writer.finish(status);
  return writer.campaign;
}

const beside = (db, name) => join(dirname(db), name);

/** What the schema of SigMF 1.2 demands of the fields that an export can have. Others must be of its extension. */
const withExtension = (shape) =>
  z
    .looseObject(shape)
    .refine((fields) => Object.keys(fields).every((key) => key in shape || /^beamrig:[a-z_]+$/.test(key)));
const sigmfSchema = z.strictObject({
  global: withExtension({
    'core:datatype': z.string().regex(/^[cr](f32|f64|i32|i16|u32|u16|i8|u8)(_le|_be)?$/),
    'core:version': z.string().regex(/^\d+\.\d+\.\d/),
    'core:sample_rate': z.number().min(1).max(1e12).optional(),
    'core:num_channels': z.int().min(1).max(1000),
    'core:sha512': z.string().regex(/^[0-9a-f]{128}$/),
    'core:description': z.string(),
    'core:hw': z.string(),
    'core:recorder': z.string(),
    'core:extensions': z.array(
      z.strictObject({ name: z.literal('beamrig'), version: z.string(), optional: z.boolean() }),
    ),
  }),
  captures: z.array(
    withExtension({ 'core:sample_start': z.int().min(0), 'core:frequency': z.number().max(1e12).optional() }),
  ),
  annotations: z.array(z.never()),
});

describeWithPython('NumPy, SciPy and Python', () => {
  it('read every format back equal to the log, with scale, carrier and state', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    const campaign = await writeMixedCampaign(db);
    for (const format of ['npz', 'mat', 'sigmf', 'csv'])
      await exportCampaign(campaign, beside(db, `out.${format}`), { db });
    const script = projectPath('test/controller/read-export.py');
    const { npz, mat, sigmf, csv } = runPython(script, db, String(campaign), beside(db, 'out'));

    const carriersHz = [28e9, 28e9 + 1];
    expect(npz.groups).toEqual({
      sweep: ['complex64', [2, 3, 5], carriersHz],
      sweep2: ['complex64', [1, 2, 3], [carriersHz[0]]],
      sweep3: ['complex64', [1, 2, 4], [carriersHz[1]]],
      steered_ls: ['complex128', [2, 2, 3, 4], carriersHz],
      runs2: ['float64', [2, 1, 1], carriersHz],
    });
    expect(Object.keys(mat.groups)).toEqual(Object.keys(npz.groups));
    expect(mat.groups.sweep).toEqual(['complex64', [3, 5, 2], carriersHz]);
    for (const file of [npz, mat]) {
      expect(file).toMatchObject({ estimators: [NAME, NAME], values: [0.25, null], params: [{ note: FORMULA }, {}] });
      expect(file.campaign).toMatchObject({
        name: NAME,
        finished: true,
        experiment: { seed: 1 },
        rig: { name: 'hybrid' },
      });
    }

    expect(Object.keys(sigmf)).toHaveLength(5);
    for (const metadata of Object.values(sigmf)) sigmfSchema.parse(metadata);
    expect(sigmf['sweep/sweep.sigmf-meta']).toMatchObject({
      global: { 'core:datatype': 'ci16_le', 'core:num_channels': 3, 'core:sample_rate': 1e6 },
      captures: carriersHz.map((hz, i) => ({ 'core:sample_start': 5 * i, 'core:frequency': hz })),
    });
    expect(csv[0]).toMatchObject({ 'scene.snrDb': '-10', note: `'${FORMULA}`, carrier_hz: '28000000000' });
  });

  it('find a source at +20° as exp(+jπ m sin 20°) on element m, in every format', async () => {
    const cwd = scratchFolder({
      'rig.yaml': `
        carrierHz: 5.8e9
        sampleRateHz: 1e6
        devices:
          array: { geometry: { kind: line, elements: 4, spacing: 0.5 }, receiver: { synchronized: true } }
          user: { transmitter: { powerDbm: 0 } }
        scene: { kind: multipath, snrDb: 40, paths: [{ angleDeg: 20 }] }`,
      'experiment.yaml': '{ rig: rig.yaml, procedure: issac, estimators: [ls] }',
    });
    const db = join(cwd, 'beamrig.db');
    await runCampaign(join(cwd, 'experiment.yaml'), { db });
    for (const format of ['npz', 'mat', 'sigmf', 'csv']) await exportCampaign(1, join(cwd, `out.${format}`), { db });
    // The script holds all four formats equal to the log, element by element.
    const { phaseStepsRad } = runPython(projectPath('test/controller/read-export.py'), db, '1', join(cwd, 'out'));
    expect(phaseStepsRad).toEqual(Array(3).fill(expect.closeTo(Math.PI * Math.sin(Math.PI / 9), 2)));
  });
});

describe('an export', () => {
  it('as a log holds that campaign alone, with every row of every view', async () => {
    const db = scratchLog();
    await writeMixedCampaign(db);
    const campaign = await writeCampaign(db, { events: [{ level: 'warning', code: 'ODD', message: 'Odd.' }] });
    const { file } = await exportCampaign(campaign, beside(db, 'one.db'), { db });
    for (const view of VIEWS) {
      const own = `SELECT * FROM ${view} WHERE ${view === 'campaigns' ? 'id' : 'campaign_id'} = ${campaign}`;
      const copied = Log.read(file, (log) => log.query(`SELECT * FROM ${view}`));
      expect(copied, view).toEqual(Log.read(db, (log) => log.query(own)));
    }
    expect(readFileSync(file).includes('steered:ls') || readFileSync(file).includes('carrierHz')).toBe(false);
    expect(await writeCampaign(file)).toBe(campaign + 1);
  });

  it("gives an analyser's centre and span, from which its frequencies follow", async () => {
    const db = scratchLog();
    const writer = await CampaignWriter.start(db, campaignStart());
    const [run, state] = [{ point: 0, trial: 0 }, { array: { meter: { centerHz: 5.5e9, spanHz: 2e8 } } }];
    await writer.write({ type: 'run-start', run });
    await writer.write({ type: 'capture', run, capture: capture(0, { state }) });
    await writer.finish('interrupted');
    const { arrays } = await readArrays((await exportCampaign(1, beside(db, 'out.npz'), { db })).file);
    expect([...arrays.sweep_carrierHz.data, ...arrays.sweep_spanHz.data]).toEqual([5.5e9, 2e8]);
  });

  it('can be read by inspect, and streamed with the same bytes', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    for (const [format, name, shape] of [
      ['npz', 'sweep', [12, 1, 3]],
      ['mat', 'sweep', [1, 3, 12]],
      ['sigmf', 'samples', [1, 36]],
    ]) {
      const { file } = await exportCampaign(1, beside(db, `out.${format}`), { db });
      expect((await readArrays(file)).arrays[name].shape).toEqual(shape);
    }
    expect(await buffer(streamExport(db, 1, 'npz'))).toEqual(readFileSync(beside(db, 'out.npz')));
    writeFileSync(beside(db, 'streamed.db'), await buffer(streamExport(db, 1, 'db')));
    expect(Log.read(beside(db, 'streamed.db'), (log) => log.summary())).toEqual(Log.read(db, (log) => log.summary()));
  });

  it('splits captures that one array cannot hold', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    const snapshot = new Snapshot(db);
    const arrays = [...campaignArrays(snapshot, 5 * 3 * 8)].filter(({ type }) => type === 'complex64');
    snapshot.close();
    expect(arrays.map(({ name, count }) => `${name} ${count}`)).toEqual(['sweep 5', 'sweep2 5', 'sweep3 2']);
  });

  it('of metrics has a row for each, with the reason for one that failed', async () => {
    const db = scratchLog();
    await writeMixedCampaign(db);
    const { file } = await exportCampaign(1, beside(db, 'metrics.CSV'), { db, metrics: true });
    expect(readFileSync(file, 'utf8').split('\n')).toEqual([
      'run,point,trial,status,scene.snrDb,note,estimator,metric,value,weight,error',
      `1,0,0,done,-10,"'=1+1, ""θ""",${NAME},nmse,0.25,1,`,
      `2,1,0,done,0,plain,${NAME},nmse,,,"nmse came out as NaN, not a finite number."`,
      '',
    ]);
  });

  it('replaces a file only when told, never the log, and leaves nothing when stopped', async () => {
    const db = scratchLog();
    await writeCampaign(db);
    const file = beside(db, 'out.npz');
    writeFileSync(file, 'mine');
    await expect(exportCampaign(1, file, { db })).rejects.toThrow(/exists already.*--force/);
    await expect(exportCampaign(1, file, { db, force: true, signal: AbortSignal.abort() })).rejects.toThrow(/stopped/);
    expect(readFileSync(file, 'utf8')).toBe('mine');
    await expect(exportCampaign(1, db, { db, force: true })).rejects.toThrow(/the log itself/);
    await expect(exportCampaign(1, beside(db, 'out.xlsx'), { db })).rejects.toThrow(
      /\.csv, \.npz, \.mat, \.sigmf, \.db/,
    );
    await expect(exportCampaign(1, beside(db, 'no/out.csv'), { db })).rejects.toThrow(/Cannot write in the folder/);
    await exportCampaign(1, file, { db, force: true });
    expect(readFileSync(file, 'latin1')).toMatch(/^PK/);
    expect(readdirSync(dirname(db)).sort()).toEqual(['beamrig.db', 'out.npz']);
  });

  it('of an unfinished campaign says so, on the command line and in the file', async () => {
    const db = scratchLog();
    await writeMixedCampaign(db, 'interrupted');
    const { status, stdout, stderr } = await beamrig(['export', '1', '--out', 'out.mat', '--json'], {
      cwd: dirname(db),
    });
    expect([status, JSON.parse(stdout).status]).toEqual([0, 'interrupted']);
    expect(stderr).toMatch(/unfinished/);
    expect(readFileSync(beside(db, 'out.mat'), 'latin1')).toContain('"finished":false');
  });
});
