import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { importFiles } from '../../controller/analysis/importing/import-files.js';
import { importSettings } from '../../controller/analysis/importing/settings.js';
import { readSourceFile } from '../../controller/analysis/importing/source-file.js';
import { realArray } from '../../core/arrays.js';
import { Log } from '../../db/log.js';
import { parseArrays } from '../../formats/read.js';
import { withTablesAsSamples } from '../../formats/table/samples.js';
import { scratchFolder } from '../support/cli.js';
import { npzBytes } from '../support/npy.js';

const read = (text, settings, path = 't.csv') => parseArrays(Buffer.from(text), path, settings);
const said = ({ warnings }) => warnings.map(({ message }) => message).join('\n');
const source = (text, settings = {}) =>
  readSourceFile(join(scratchFolder({ 't.csv': text }), 't.csv'), importSettings.parse(settings));

/** Each run as its parameters and its metrics. */
async function runsOf(text, settings) {
  const file = await source(text, settings);
  return file.params.map((params, row) => [
    params,
    Object.fromEntries(file.recordsOf(row).metrics.map(({ name, value }) => [name, value])),
  ]);
}

describe("an instrument's number for no value", () => {
  it.each(['9.91E+37', '+9.90000000E+037', '-9.9e37', String(Math.fround(9.91e37))])('%s is no level', async (text) => {
    const table = `az,dBm\n0,-40\n10,${text}\n`;
    expect((await runsOf(table)).map(([, { powerDbm }]) => powerDbm)).toEqual([-40, undefined]);
    expect(said(await source(table))).toMatch(/no value.*line 3/);
  });

  it('is none with a unit, in Touchstone or in an array', async () => {
    expect((await runsOf('n,power\n0,-40 dBm\n1,9.91E+37 dBm\n'))[1][1]).toEqual({ powerDbm: undefined });
    const network = await read('# Hz S MA\n1 2 0\n2 9.91E+37 30', {}, 'a.s1p');
    expect([...network.arrays.s.data]).toEqual([2, 0, NaN, NaN]);
    expect(said(network)).toMatch(/no value.*frequency 2/);
    const saved = await read(npzBytes({ dbm: realArray([2], Float64Array.of(1e37, 9.91e37)) }), {}, 'a.npz');
    expect([...saved.arrays.dbm.data]).toEqual([1e37, NaN]);
  });
});

describe('blocks', () => {
  const block = (channel, header, ...rows) => `BEGIN CH${channel}_DATA\n${header}\n${rows.join('\n')}\nEND\n\n`;
  const S21 = `!CSV A.01.01\n!Source: Standard\n\n${block(1, 'Freq(Hz),S21(DB)', '1,-40', '2,-41')}`;

  it('over the same frequencies give one run for each frequency', async () => {
    const text = S21 + block(2, 'Freq(Hz),S11(DB)', '1,-8', '2,-9');
    expect(await runsOf(text)).toEqual([
      [{ freqHz: 1 }, { s21Db: -40, s11Db: -8 }],
      [{ freqHz: 2 }, { s21Db: -41, s11Db: -9 }],
    ]);
    expect(await read(text)).toMatchObject({
      arrays: { data: { shape: [2, 2] }, data2: { shape: [2, 2] } },
      warnings: [],
    });
    expect((await runsOf(text, { variable: 'data2' }))[0]).toEqual([{ freqHz: 1 }, { s11Db: -8 }]);
  });

  it('of other widths and frequencies keep their own names', async () => {
    expect((await runsOf(S21 + block(2, 'Freq(Hz),S11(DB),S22(DB)', '5,-8,-7'))).slice(1)).toEqual([
      [{ block: 'CH1_DATA', freqHz: 2 }, { s21Db: -41 }],
      [
        { block: 'CH2_DATA', freqHz: 5 },
        { s11Db: -8, s22Db: -7 },
      ],
    ]);
  });

  it.each([
    [
      'their names',
      S21 + block(2, 'Freq(Hz),S21(DB)', '1,-8', '2,-9'),
      { block: 'CH2_DATA', freqHz: 2 },
      { s21Db: -9 },
    ],
    ['a second header', 'f,S21 dB\n1,-4\n2,-5\n\nf,S11 dB\n3,-8\n4,-9\n', { block: 2, f: 4 }, { s11Db: -9 }],
    [
      'a detector with two values',
      'x-Unit;Hz;\ny-Unit;dBm;\nTRACE 1:\nValues;2;\n1;-4;-6\n2;-5;-7\nTRACE 2:\nValues;2;\n1;-1\n2;-2\n',
      { trace: 2, frequencyHz: 2 },
      { powerDbm: -2 },
    ],
    [
      'titles in quotes',
      [1, 2].map((n) => `"# Channel 1"\n"# Trace ${n}"\nf, dB\n1, -4\n2, -${n}.5\n`).join(''),
      { trace: 2, f: 2 },
      { levelDb: -2.5 },
    ],
    ['a title', 'Trace 1\nf,dBm\n1,-4\n2,-5\nTrace 2\nf,dBm\n1,-8\n2,-9\n', { trace: 2, f: 2 }, { powerDbm: -9 }],
    [
      'a comment',
      '# tilt = 5 deg\nf,dBm\n1,-4\n2,-5\n# tilt = 9 deg\n1,-8\n2,-9\n',
      { tiltDeg: 9, f: 2 },
      { powerDbm: -9 },
    ],
    [
      'the settings of a spectrum analyser',
      'x-Unit;Hz;\ny-Unit;dBm;\nTrace 1;;\nValues;2;\n1;-4,5;\n2;-5;\nTrace 2;;\nValues;2;\n1;-8;\n2;-9,5;\nTrace 3;;\nTrace Mode;BLANK;\n',
      { trace: 2, frequencyHz: 2 },
      { powerDbm: -9.5 },
    ],
    [
      'the parameters of a simulation',
      [1, 2]
        .map((w) => `#Parameters = {h=3; w=${w}}\n#"Frequency / GHz"\t"S1,1 [dB]"\n#-------\n1\t-4\n2\t-${w}.5\n`)
        .join(''),
      { w: 2, frequencyGhz: 2 },
      { s11Db: -2.5 },
    ],
  ])('are told apart by %s', async (_, text, params, metrics) => {
    expect((await runsOf(text)).at(-1)).toEqual([params, metrics]);
    expect(said(await source(text))).toBe('');
  });

  it('are not started by a damaged row', async () => {
    const file = await read('f,dBm\n1,-4\ntimeout\n2,-5\nerror,error\n3,-6\n');
    expect([...file.arrays.data.data]).toEqual([1, -4, 2, -5, NaN, NaN, 3, -6]);
    expect(said(file)).toMatch(/Dropped: line 3.*line 5/s);
  });

  it('that are cut short say so', async () => {
    expect(said(await read('BEGIN\nf,dBm\n1,-4\n2,-5\n'))).toMatch(/line 1 with no END/);
    expect(said(await read('Values;3;\n1;-4;\n2;-5;\n'))).toMatch(/announces 3 rows, but holds 2/);
  });
});

describe('an export', () => {
  const SETTINGS = 'Trace\nSwept SA\nA.14.16,SA-9\nOptions B12 P07,1\nPoints,2\nRBW,30000\nAttenuation,6\n';

  it.each([
    [
      'a list of settings',
      `${SETTINGS}X Axis Units,Hz\nY Axis Units,dBm\nDATA\n1,-4\n2,-5\n`,
      { frequencyHz: 2 },
      { powerDbm: -5 },
    ],
    [
      'a count of values',
      'Type;SA;\nCenter Freq;1,5;Hz\nx-Unit;Hz;\ny-Unit;dBm;\nValues;2;\n1;-4;-6\n2;-5;-7\n',
      { frequencyHz: 2 },
      { powerDbm: -5, power2Dbm: -7 },
    ],
    [
      'names in comments',
      '! MODEL A\n! DATA Freq,S21,S11\n! FREQ UNIT Hz\n! DATA UNIT dB\nBEGIN\n1,-4,-6\n2,-5,-7\nEND\n',
      { frequencyHz: 2 },
      { s21Db: -5, s11Db: -7 },
    ],
    [
      'a ratio named as its unit',
      '! DATA Freq,VSWR\n! FREQ UNIT Hz\n! DATA UNIT VSWR\nBEGIN\n1,1.5\n2,1.7\nEND\n',
      { frequencyHz: 2 },
      { vswr: 1.7 },
    ],
    [
      'repeated sweeps',
      'Freq(Hz),S21(DB),S21(DEG)\n1,-4,10\n2,-5,20\n1,-4.1,11\n2,-5.1,21\n',
      { freqHz: 2 },
      { s21Db: -5.1, s21Deg: 21 },
    ],
    ['magnitudes', 'Freq(Hz),S21(MAG),S21(DEG)\n1,0.4,10\n1,0.5,20\n', { freqHz: 1 }, { s21Mag: 0.5, s21Deg: 20 }],
    [
      'the unit first',
      '# Version 1.00\n#\nfreq[Hz];db:Trc1_S21;ang:Trc1_S21;\n1;-4;10;\n1;-5;20;\n',
      { freqHz: 1 },
      { dbTrc1S21: -5, angTrc1S21: 20 },
    ],
    [
      'functions',
      '"Freq [GHz]","dB(S(2,1)) []","ang_deg(S(2,1)) [deg]"\n1,-4,10\n1,-5,20\n',
      { freqGhz: 1 },
      { dbS21: -5, angDegS21Deg: 20 },
    ],
    [
      'frequencies for each trace',
      '!MS4\n!PARAMETER,S11,S21\nPNT,FREQ1.GHZ,LOGMAG1,FREQ2.GHZ,LOGMAG2\n1,2.4,-4,2.4,-6\n2,2.5,-5,2.5,-7\n',
      { freq1Ghz: 2.5 },
      { logmag1: -5, logmag2: -7 },
    ],
    [
      'spaces in its names',
      'Theta [deg.]  Abs(Phi  )[dBi   ]  Phase(Phi  )[deg.]\n-----------\n  0.0  6.4  20.0\n  0.0  6.5  30.0\n',
      { thetaDeg: 0 },
      { absPhiDbi: 6.5, phasePhiDeg: 30 },
    ],
    [
      'settings at the end',
      'az,dBm\n0,-4\n10,-5\n\nOperator,none yet\nRBW,3000\n',
      { azimuthDeg: 10 },
      { powerDbm: -5 },
    ],
    ['its header above DATA', 'az,dBm\nDATA\n0,-4\n10,-5\n', { azimuthDeg: 10 }, { powerDbm: -5 }],
    ['a summary at the end', 'az,dBm\n0,-4\n10,-5\nMean,-4.5\n', { azimuthDeg: 10 }, { powerDbm: -5 }],
    [
      "pandas' index",
      ',az,pattern,dBm\n0,0,1,-4\n1,0,2,-7\n2,10,1,-6\n3,10,2,-5\n',
      { azimuthDeg: 10, pattern: 2 },
      { powerDbm: -5 },
    ],
    [
      'a time',
      'time,volts,dBm\n0.1,1,-4\n0.25,2,-7\n0.3,1,-6\n0.42,2,-5\n',
      { time: 0.42, volts: 2 },
      { powerDbm: -5 },
    ],
    [
      'a phase in radians',
      `n,dB,Phase (rad)\n1,-4,0\n1,-5,${Math.PI}\n`,
      { n: 1 },
      { levelDb: -5, phaseDeg: 180, phaseRad: Math.PI },
    ],
    [
      'parts in brackets',
      'f,"S2,1 [Real Part]","S2,1 [Imaginary Part]"\n1,1,0\n2,0,10\n',
      { f: 2 },
      { s21Db: 20, s21PhaseDeg: 90 },
    ],
  ])('with %s is read whole, with no warning', async (_, text, params, metrics) => {
    expect((await runsOf(text)).at(-1)).toEqual([params, metrics]);
    expect(said(await source(text))).toBe('');
  });

  it('says where it has to guess the first row of data, and can be told', async () => {
    const text = 'thing,value\nRBW,300\n1,-4\n2,-5\n';
    const guessed = await read(text);
    expect([guessed.arrays.data.shape, said(guessed)]).toEqual([[2, 2], expect.stringMatching(/dataLine=2/)]);
    expect((await runsOf(text, { dataLine: 2 }))[0]).toEqual([{ thing: 'RBW' }, { value: 300 }]);
  });

  it('leaves its settings with the campaign, and has its phases averaged round the circle', async () => {
    const folder = scratchFolder({
      'a.csv': '!IF Bandwidth: 1 kHz\nPower,-10,dBm,fixed\nf,S21(DB),S21(DEG)\n1,-4,177\n1,-4,-179\nEND\n',
    });
    const db = join(folder, 'log.db');
    await importFiles([join(folder, 'a.csv')], { db });
    Log.read(db, (log) => {
      const [{ kept }] = log.query(`SELECT experiment ->> '$.files[0].instrument' AS kept FROM campaigns`);
      expect(JSON.parse(kept)).toEqual({ 'IF Bandwidth': '1 kHz', Power: '-10 dBm fixed' });
      expect(log.summary().summary[1].value).toBeCloseTo(179, 9);
    });
  });
});

describe('labels', () => {
  it.each([
    [['0001', '0010', '1E00', '1E01']],
    [['01', '001', '1']],
    [['off', 'random', 1, 2]],
    [[1, 2, 3, 'max']],
    [['!0x00FF', '!0xFF00']],
  ])('stay apart: %j', async (labels) => {
    const text = `pattern,dBm\n${labels.map((label) => `${label},-40`).join('\n')}`;
    expect((await runsOf(text)).map(([{ pattern }]) => pattern)).toEqual(labels);
    expect(said(await source(text))).toBe('');
  });

  it("come from a file's folders and name, and a folder that is left out is named", async () => {
    const names = ['rx_0/0001.csv', 'rx_0/1E00.csv', 'rx_15/0001.csv'];
    const folder = scratchFolder(Object.fromEntries(names.map((name) => [name, 'f,dBm\n1,-4\n'])));
    const db = join(folder, 'log.db');
    const importBy = (fileName) =>
      importFiles(
        names.map((name) => join(folder, name)),
        { db, together: true, settings: { fileName } },
      );
    expect(said((await importBy('rx_{az}/{pattern}.csv'))[0])).toBe('');
    expect(Log.read(db, (log) => log.query('SELECT params FROM runs')).map(({ params }) => JSON.parse(params))).toEqual(
      [
        { az: 0, pattern: 1, f: 1 },
        { az: 0, pattern: '1E00', f: 1 },
        { az: 15, pattern: 1, f: 1 },
      ],
    );
    expect(said((await importBy('{pattern}.csv'))[0])).toMatch(/fileName=\{folder\}\/\{pattern\}\.csv/);
  });
});

describe('a table of samples', () => {
  const samplesOf = async (text, settings = {}) => {
    const file = withTablesAsSamples(await read(text), 't.csv', settings);
    const { shape, data } = file.arrays.data;
    return { shape, data: [...data].map((value) => Number(value.toFixed(9)) + 0), said: said(file) };
  };
  const SAMPLES = { shape: [2, 2], data: [1, 0, 0, 10, -1, 0, 0, -10] };

  it.each([
    [',0,1\n0,(1+0j),10j\n1,(-1+0j),-10j', /column 1.*sampleColumns/],
    ['0,1\n(1+0j),10j\n(-1+0j),-10j', /line 1.*header=false/],
    ['time_ms,a,b,tilt\n0,1+0j,10j,5\n2.5,-1+0j,-10j,5', /"time_ms", "tilt"/],
    ['I0,Q0,I1,Q1\n1,0,0,10\n-1,0,0,-10', /^$/],
    ['Sample,rx0_re,rx1_re,rx0_im,rx1_im\n7,1,0,0,10\n8,-1,0,0,-10', /"Sample"/],
    ['a (dB),a phase (deg),mag b,b phase (deg)\n0,0,10,90\n0,180,10,-90', /^$/],
  ])('gives its elements alone, as complex numbers: %j', async (text, message) => {
    expect(await samplesOf(text)).toEqual({ ...SAMPLES, said: expect.stringMatching(message) });
  });

  it('with no header loses a first column that only rises, and can be told the rest', async () => {
    const text = Array.from({ length: 20 }, (_, row) => [row / 4, row % 3, row % 2].join()).join('\n');
    expect((await samplesOf(text)).shape).toEqual([20, 2]);
    expect(await samplesOf(text, { sampleColumns: 'all' })).toMatchObject({ shape: [20, 3], said: '' });
    expect(await samplesOf('9,1,0,0,10\n9,-1,0,0,-10', { sampleColumns: [2, 3, 4, 5], iqPairs: true })).toMatchObject(
      SAMPLES,
    );
    await expect(samplesOf('1,5,3', { iqPairs: true })).rejects.toThrow(/even number/);
    await expect(samplesOf('rx0,rx1\n1,5', { sampleColumns: ['rx2'] })).rejects.toThrow(/"rx2", which is no column/);
  });
});
