import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { importFiles } from '../../controller/analysis/importing/import-files.js';
import { importSettings } from '../../controller/analysis/importing/settings.js';
import { readSourceFile } from '../../controller/analysis/importing/source-file.js';
import { range, realArray, tabulate } from '../../core/arrays.js';
import { Log } from '../../db/log.js';
import { VIEWS } from '../../db/schema.js';
import { CampaignWriter } from '../../db/writer.js';
import { beamrigJson, scratchFolder } from '../support/cli.js';
import { campaignStart, scratchLog, writeCampaign, writeRun } from '../support/logs.js';
import { npzBytes } from '../support/npy.js';

/** Each run of a file as one object: its parameters, and under `measured` its metrics. */
async function runsOf(content, settings = {}, name = 'sweep.csv') {
  const file = await readSourceFile(join(scratchFolder({ [name]: content }), name), importSettings.parse(settings));
  return file.params.map((params, row) => {
    const metrics = file.recordsOf(row).metrics.map(({ name, value, error }) => [name, value ?? error]);
    return { ...params, measured: Object.fromEntries(metrics) };
  });
}

async function imported(files, options) {
  const folder = scratchFolder(files);
  const db = join(folder, 'beamrig.db');
  const campaigns = await importFiles(
    Object.keys(files).map((name) => join(folder, name)),
    { db, ...options },
  );
  return { campaigns, db, query: (sql) => Log.read(db, (log) => log.query(sql)) };
}

describe('a table', () => {
  const rows = [0, 45].flatMap((azimuth) =>
    [1, 2].map((pattern) => [azimuth, pattern, 5.5e9, -60 - azimuth / 10 - pattern]),
  );
  const csv = (header, order = (row) => row) => [header, ...rows].map((row) => order(row).join()).join('\n');
  const last = { azimuthDeg: 45, pattern: 2, carrierHz: 5.5e9, measured: { powerDbm: -66.5 } };

  it.each([
    ['names with units', csv(['Azimuth (°)', 'Pattern', 'carrierHz', 'Power [dBm]'])],
    ['bare units', csv(['az', 'pattern', 'Hz', 'dBm'])],
    ['capitals', csv(['AZIMUTH_DEG', 'PATTERN', 'HZ', 'POWER_DBM'])],
    ['capitals with no gaps', csv(['AZIMUTHDEG', 'PATTERN', 'CARRIERHZ', 'POWERDBM'])],
    ['a row of units', csv(['azimuth,pattern,carrier,power\ndeg,-,Hz,dBm'])],
    ['units given twice', csv(['azimuth (deg),pattern,carrier (Hz),Power (D Bm)\ndeg,-,Hz,dBm'])],
    ['columns in reverse', csv(['azimuth', 'pattern', 'Hz', 'dBm'], (row) => row.toReversed())],
  ])('with %s gives the same runs', async (_, text) => {
    expect((await runsOf(text)).at(-1)).toEqual(last);
  });

  it('without a header has its columns numbered, or named by the user', async () => {
    expect((await runsOf(csv([]))).at(-1)).toEqual({
      column1: 45,
      column2: 2,
      column3: 5.5e9,
      measured: { column4: -66.5 },
    });
    expect((await runsOf(csv([]), { columns: ['azimuthDeg', 'pattern', 'carrierHz', 'powerDbm'] })).at(-1)).toEqual(
      last,
    );
    await expect(runsOf(csv([]), { columns: ['a', 'b'] })).rejects.toThrow(
      /sweep\.csv: columns has 2 names.*4 columns/,
    );
  });

  it('takes all that varies after the settings as measured, unless told otherwise', async () => {
    const text = 'volts,phase,loss\n0,10,1.5\n1,25,1.7\n';
    expect((await runsOf(text))[1]).toEqual({ volts: 1, measured: { phase: 25, loss: 1.7 } });
    expect((await runsOf(text, { measured: 'volts' }))[1]).toEqual({ phase: 25, loss: 1.7, measured: { volts: 1 } });
    await expect(runsOf(text, { measured: 'volt' })).rejects.toThrow(/Did you mean "volts"/);
  });

  it.each([
    ['snrDb,ber\n-10,0.1\n0,0.01\n10,0.001', { snrDb: -10, measured: { ber: 0.1 } }],
    ['Loss (dB),dBm\n0,-30.1\n10,-40.2\n20,-50', { lossDb: 0, measured: { powerDbm: -30.1 } }],
    ['n,S21 (dB),Phase (deg)\n1,-3,179\n1,-3.1,-179\n2,-5,9', { n: 1, measured: { s21Db: -3, phaseDeg: 179 } }],
  ])('tells a swept level from a measured one, and keeps a phase with its level: %j', async (text, first) => {
    expect((await runsOf(text))[0]).toEqual(first);
  });

  it.each([[['0001', '1E10', '00FF']], [['00', '01', '10'].map((end) => `${'0011'.repeat(16)}${end}`)]])(
    'keeps patterns in hexadecimal digits or bits as they are written: %j',
    async (patterns) => {
      const runs = await runsOf(`pattern,dBm\n${patterns.map((pattern) => `${pattern},-40`).join('\n')}`);
      expect(runs.map(({ pattern }) => pattern)).toEqual(patterns);
    },
  );

  it('with values in its header, and two in a cell, gives a run for each cell', async () => {
    const runs = await runsOf('a ; b,N=4,N=16\n-9° ; 3°,-80,-70\n9° ; 6°,-81,\n');
    expect(runs).toEqual([
      { aDeg: -9, bDeg: 3, n: 4, measured: { value: -80 } },
      { aDeg: -9, bDeg: 3, n: 16, measured: { value: -70 } },
      { aDeg: 9, bDeg: 6, n: 4, measured: { value: -81 } },
      { aDeg: 9, bDeg: 6, n: 16, measured: { value: 'There is no finite value at line 3.' } },
    ]);
  });

  it('with units in its cells may have decimal commas and gaps', async () => {
    expect(await runsOf('pattern;power\n1;\n2;-40,5 dBm\n3;-41 dBm\n')).toEqual([
      { pattern: 1, measured: { powerDbm: 'There is no finite value at line 2.' } },
      { pattern: 2, measured: { powerDbm: -40.5 } },
      { pattern: 3, measured: { powerDbm: -41 } },
    ]);
  });

  it('whose levels cannot be read is refused, and no other column is taken for them', async () => {
    const text = 'volts,pattern,powerDbm\n0,1,40.5-\n1,2,41.5-\n';
    await expect(runsOf(text)).rejects.toThrow(/powerDbm, but that holds text, such as "40.5-" at line 2/);
  });

  it('with real and imaginary parts gives level and phase', async () => {
    const [run] = await runsOf('pan,re0,im0,re1,im1\n-30,0,10,-1,0\n30,1,1,1,1\n');
    expect(run).toEqual({
      panDeg: -30,
      measured: { value0Db: 20, value0PhaseDeg: 90, value1Db: 0, value1PhaseDeg: 180 },
    });
  });

  it('becomes a campaign that SQL can ask, with repeats as trials and a cut row left out', async () => {
    const { campaigns, db, query } = await imported({
      'cut.csv': `${csv(['az', 'pattern', 'Hz', 'dBm'])}\n0,1,5.5e9,-61\n90,1`,
    });
    expect(campaigns).toMatchObject([{ name: 'cut', runs: 5, droppedRows: 1, warnings: [{ code: 'ROWS_DROPPED' }] }]);
    expect(
      query(`SELECT params ->> 'azimuthDeg' AS az, params ->> 'pattern' AS pattern, min(value) AS dbm FROM metrics`),
    ).toEqual([{ az: 45, pattern: 2, dbm: -66.5 }]);
    const summary = Log.read(db, (log) => log.summary());
    expect(summary).toMatchObject({ source: 'imported', status: 'done', runs: 5, runsTotal: 5, captures: 5 });
    expect(summary.summary.map(({ n }) => n)).toEqual([2, 1, 1, 1]);
    await beamrigJson(['verify', '--db', db]);
  });
});

it('an array over a grid becomes a sweep, given its axes', async () => {
  const list = (...values) => realArray([values.length], Float64Array.from(values));
  const gain = tabulate([2, 3], (i) => ({ re: 10 ** i, im: 0 }));
  const file = npzBytes({ gain, beamDeg: list(10, 20), rxDeg: list(-5, 0, 5) });
  const runs = await runsOf(file, { axes: ['beamDeg', 'rxDeg'] }, 'grid.npz');
  expect(runs.map(({ beamDeg, rxDeg, measured }) => [beamDeg, rxDeg, measured.gainDb])).toEqual(
    range(6).map((i) => [i < 3 ? 10 : 20, 5 * (i % 3) - 5, 20 * i]),
  );
  await expect(runsOf(file, { axes: ['rxDeg', 'beamDeg'] }, 'grid.npz')).rejects.toThrow(
    /"rxDeg".*does not fit axis 0/,
  );
});

it('Touchstone files join in one campaign, in the order of the numbers in their names', async () => {
  const file = (degrees) => `# GHz S DB R 50\n5.8 -20 0 -8 ${degrees} -inf 0 -inf 0\n`;
  const files = { 'V10.s2p': file(150), 'V2.5.s2p': file(20) };
  const { campaigns, query } = await imported(files, { together: true, settings: { fileName: 'V{volts}.s2p' } });
  expect(campaigns[0].measured).toEqual(['s11Db', 's11PhaseDeg', 's21Db', 's21PhaseDeg']);
  expect(
    query(`SELECT params, round(value, 9) AS value FROM metrics WHERE name = 's21PhaseDeg' ORDER BY point`),
  ).toEqual([
    { params: '{"volts":2.5,"frequencyHz":5800000000}', value: 20 },
    { params: '{"volts":10,"frequencyHz":5800000000}', value: 150 },
  ]);
});

it.each([
  'freqHz,s21_real,s21_imag,s21_db,s21_phase_deg\n1,0,0.1,-20,90\n2,-1,0,0,180\n',
  'freqHz,s21_db,s21_phase_rad,s21_phase_deg\n1,-20,1.5708,90\n2,0,3.1416,180\n',
  'freqHz,s21_real,s21_imag,s21_db,s21_phase_rad\n1,0,0.1,-20,1.5708\n2,-1,0,0,3.1416\n',
])('a reading that a file gives in two forms counts once: %j', async (text) => {
  const { query } = await imported({ 'both.csv': text });
  expect(
    query(`SELECT name, value FROM metrics WHERE point = 0 AND name IN ('s21Db', 's21PhaseDeg') ORDER BY name`),
  ).toEqual([
    { name: 's21Db', value: -20 },
    { name: 's21PhaseDeg', value: 90 },
  ]);
});

it('a file for each antenna makes one recording, in the order of their names', async () => {
  // Half a wavelength apart, a wave from 30° turns by a quarter from one antenna to the next.
  const wave = (antenna) =>
    range(8)
      .map((n) => (n * n + antenna * Math.PI) / 2)
      .map((phase) => `${Math.cos(phase)},${Math.sin(phase)}`);
  const files = Object.fromEntries(
    [10, 8, 9].map((antenna) => [`rx${antenna}.csv`, `I,Q\n${wave(antenna).join('\n')}`]),
  );
  const { campaigns, db, query } = await imported(files, { together: true, settings: { join: 'elements' } });
  expect(campaigns).toMatchObject([{ runs: 1, captures: 3 }]);
  await beamrigJson(['reestimate', '1', 'esprit', '--set', 'sources=1', '--db', db]);
  expect(query(`SELECT result ->> '$.anglesDeg[0]' AS angle FROM estimates`)[0].angle).toBeCloseTo(30, 6);
});

it('one refused file keeps all out of the log', async () => {
  const folder = scratchFolder({ 'good.csv': '1,2\n', 'bad.csv': 'a,b\n' });
  const db = join(folder, 'beamrig.db');
  await expect(importFiles([join(folder, 'good.csv'), join(folder, 'bad.csv')], { db })).rejects.toThrow(/bad\.csv/);
  expect(existsSync(db)).toBe(false);
});

describe('another log', () => {
  it('gives its campaigns as they are, under new ids, and only once', async () => {
    const [db, project] = [scratchLog(), scratchLog()];
    await writeCampaign(db, { name: 'twin' });
    const events = [{ level: 'warning', code: 'ODD', message: 'Odd.' }];
    await writeCampaign(project, { source: 'hardware', tags: ['chamber'], notes: ['Cable 3'], events });
    expect(await importFiles([project], { db })).toMatchObject([{ campaign: 2, runs: 6, warnings: [] }]);
    const rowsOf = (path, view, campaign) =>
      Log.read(path, (log) =>
        log.query(`SELECT * FROM ${view} WHERE ${view === 'campaigns' ? 'id' : 'campaign_id'} = ${campaign}`),
      ).map(({ id, campaign_id, run_id, ...row }) => row);
    for (const view of VIEWS) expect(rowsOf(db, view, 2), view).toEqual(rowsOf(project, view, 1));
    expect(await importFiles([project], { db })).toMatchObject([
      { campaign: 2, warnings: [{ code: 'ALREADY_IMPORTED' }] },
    ]);
  });

  it('gives a campaign that is still running there as interrupted', async () => {
    const [db, project] = [scratchLog(), scratchLog()];
    const writer = await CampaignWriter.start(project, campaignStart());
    await writeRun(writer, { point: 0, trial: 0 });
    await expect.poll(() => Log.read(project, (log) => log.campaign().runs), { timeout: 60_000 }).toBe(1);
    expect(await importFiles([project], { db })).toMatchObject([{ status: 'interrupted', runs: 1 }]);
    await writer.finish('done');
  });
});

it('keeps the name of a column whose unit comes first, and averages it by that unit', async () => {
  const folder = scratchFolder({ 'cut.csv': 'az,dB(GainTotal),ang:S21\n0,0,170\n0,-10,-150\n10,0,0\n10,0,0\n' });
  const db = join(folder, 'beamrig.db');
  await importFiles([join(folder, 'cut.csv')], { db });
  const { summary } = Log.read({ db }, (log) => log.summary(1));
  const first = (name) => summary.find(({ metric }) => metric === name).value;
  expect(first('dbGainTotal')).toBeCloseTo(10 * Math.log10(1.1 / 2), 6);
  expect((first('angS21') + 360) % 360).toBeCloseTo(190, 6);
});
