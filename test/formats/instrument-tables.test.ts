import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { importSettings } from '../../controller/analysis/importing/settings.js';
import { readSourceFile } from '../../controller/analysis/importing/source-file.js';
import { realArray } from '../../core/arrays.js';
import { parseArrays } from '../../formats/read.js';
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
      [{ freqHz: 2 }, { s21Db: -41 }],
      [{ freqHz: 5 }, { s11Db: -8, s22Db: -7 }],
    ]);
  });

  it.each([
    [
      'their names',
      S21 + block(2, 'Freq(Hz),S21(DB)', '1,-8', '2,-9'),
      { block: 'CH2_DATA', freqHz: 2 },
      { s21Db: -9 },
    ],
    ['a second header', 'f,S21 dB\n1,-4\n2,-5\n\nf,S11 dB\n3,-8\n4,-9\n', { f: 4 }, { s11Db: -9 }],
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
