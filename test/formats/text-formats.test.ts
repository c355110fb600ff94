import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseArrays } from '../../formats/read.js';

const read = (text, path, settings) => parseArrays(Buffer.from(text), path, settings);
const messages = ({ warnings }) => warnings.map(({ message }) => message).join('\n');

describe('a table', () => {
  const CLEAN = 'az,Hz,dBm\n0.5,5500000,-66.5\n1.8,5500000,-61.25\n';
  const semicolons = CLEAN.replaceAll(',', ';');
  const commas = semicolons.replaceAll('.', ',');
  const valuesOf = async (text, settings) => [...(await read(text, 't.csv', settings)).arrays.data.data];

  it.each([
    ['as it is', CLEAN],
    ['CR line ends and none at the end', CLEAN.trim().replaceAll('\n', '\r')],
    ['a BOM and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['UTF-16 and tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['a Latin-1 comment', Buffer.from(`# At 30°\n${CLEAN}`, 'latin1')],
    ['aligned columns', CLEAN.replaceAll(',', '   ').replace(/^/gm, ' ')],
    ['decimal commas', commas],
    ['decimal commas and spaces', commas.replaceAll(';', ' ')],
    ['thousands points', commas.replaceAll('5500000', '5.500.000')],
    ['thousands commas in quotes', CLEAN.replaceAll('5500000', '"5,500,000"')],
    ['a title, empty rows and units', `Run 7, by night\n,,\n${CLEAN.replace('\n', '\n-,-,-\n\n')},,\n`],
    ['a separator at each end of line', semicolons.replaceAll('\n', ';\n')],
    ['a hint for Excel', `sep=;\n${semicolons}`],
    ['its names in a comment', `# ${CLEAN}`],
    ['its header repeated', CLEAN.replace('\n1.8', '\naz,Hz,dBm\n1.8')],
    ['a code fence and typeset minus signs', `\`\`\`csv\n${CLEAN.replaceAll('-', '−')}\`\`\`\n`],
  ])('reads the same with %s', async (_, text) => {
    const file = await read(text, 't.csv');
    expect(file.arrays.data.shape).toEqual([2, 3]);
    expect([...file.arrays.data.data]).toEqual([0.5, 5.5e6, -66.5, 1.8, 5.5e6, -61.25]);
    expect(file).toMatchObject({ table: { names: ['az', 'Hz', 'dBm'], droppedRows: 0 }, warnings: [] });
  });

  it('gives back any numbers, under any separator and decimal mark', async () => {
    const rows = fc.integer({ min: 2, max: 4 }).chain((width) => {
      const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
      return fc.array(fc.array(number, { minLength: width, maxLength: width }), { minLength: 1 });
    });
    const style = fc.constantFrom(',.', ';.', ';,', '\t.', '\t,', ' .', '|.');
    const roundTrip = fc.asyncProperty(rows, style, async (table, [separator, mark]) => {
      const lines = table.map((row) => row.map((value) => value.toExponential().replace('.', mark)).join(separator));
      expect(await valuesOf(lines.join('\n'))).toEqual(table.flat());
    });
    await fc.assert(roundTrip);
  });

  it('asks which mark is meant only where nothing else tells', async () => {
    await expect(valuesOf('a;b\n1;2\n3;1,234')).rejects.toThrow(/line 3, has "1,234".*decimal=comma/);
    await expect(valuesOf('0,5;1.234')).rejects.toThrow(/line 1, has "1.234"/);
    expect(await valuesOf('3;1,234', { decimal: 'point' })).toEqual([3, 1234]);
    expect(await valuesOf('0,5;1,234')).toEqual([0.5, 1.234]);
  });

  it('warns where one column with decimal commas could pass for two', async () => {
    expect(messages(await read('power\n1,5\n2,25', 't.csv'))).toMatch(/line 1.*1 against 2.*set separator/);
    expect(await valuesOf('power\n1,5\n2,25', { separator: 'semicolon' })).toEqual([1.5, 2.25]);
  });

  it('names the line of a cut row, a stray word and an open quote', async () => {
    const cut = await read(`${CLEAN}\n2.7,55`, 't.csv');
    expect(cut.table.droppedRows).toBe(1);
    expect(messages(cut)).toMatch(/2 fields where most rows have 3.*line 5/);
    const dirty = await read('about 1,2\n#N/A,4\n5,\n6,7', 't.csv');
    expect([...dirty.arrays.data.data]).toEqual([NaN, 2, NaN, 4, 5, NaN, 6, 7]);
    expect(messages(dirty)).toMatch(/line 1, column 1: "about 1"/);
    await expect(valuesOf(`${CLEAN}"2,3\n`)).rejects.toThrow(/line 4.*quote that is never closed/);
  });

  it('holds complex numbers as NumPy and MATLAB write them', async () => {
    expect(await valuesOf(' (1.0e+00+-2.0e-01j), 3-4i\n5,-6j')).toEqual([1, -0.2, 3, -4, 5, 0, 0, -6]);
  });
});

describe('a Touchstone file', () => {
  const sOf = async (text, path) =>
    [...(await read(text, path)).arrays.s.data].map((value) => Number(value.toFixed(9)) + 0);
  const real = (...values) => values.flatMap((value) => [value, 0]);
  const version2 = (ports, keywords, data) =>
    `[Version] 2.0\n# Hz S RI\n[Number of Ports] ${ports}\n${keywords}\n[Network Data]\n${data}\n[End]`;

  it('lists two ports by columns, unless it says otherwise, and more by rows', async () => {
    const line = '1 11 0 21 0 12 0 22 0';
    expect(await sOf(`# Hz S RI\n${line}`, 'a.s2p')).toEqual(real(11, 12, 21, 22));
    expect(await sOf(version2(2, '[Two-Port Data Order] 12_21', line), 'a.ts')).toEqual(real(11, 21, 12, 22));
    expect(await sOf('# Hz S RI\n1 1 0 2 0 3 0\n4 0 5 0 6 0\n7 0 8 0 9 0', 'a.txt')).toEqual(
      real(1, 2, 3, 4, 5, 6, 7, 8, 9),
    );
  });

  it('fills in the other triangle', async () => {
    const data = '1 1 0 2 0 3 0\n4 0 5 0\n6 0';
    expect(await sOf(version2(3, '[Reference] 50\n50 75\n[Matrix Format] UPPER', data), 'a.ts')).toEqual(
      real(1, 2, 3, 2, 4, 5, 3, 5, 6),
    );
    expect(await sOf(version2(3, '[Matrix Format] lower', data), 'a.ts')).toEqual(real(1, 2, 4, 2, 3, 5, 4, 5, 6));
  });

  it('has its units, formats and noise data understood', async () => {
    expect(await sOf('#\n1 2 90', 'a.S1P')).toEqual([0, 2]);
    expect(await sOf('# khz s db r 75\n1\t-20,0\t180,0 ! decimal commas', 'a.s1p')).toEqual([-0.1, 0]);
    const noisy = await read('# GHz\n2.45 1 0 1 0 1 0 1 0\n4.1 1 0 1 0 1 0 1 0\n3 0.7 0.6 69 0.4', 'a.s2p');
    expect([...noisy.arrays.frequencyHz.data]).toEqual([2.45e9, 4.1e9]);
  });

  it.each([
    ['# Hz S RI\n1 1 0 1 0 1 0 1 0\n2 1 0 1 0', /line 3, has 5 values.*need 9/],
    ['# Hz S RI\n1 1 0 1 0 1\n2 1 0 1 0 1 0 1 0', /line 2, has 6 values/],
    ['# Hz S RI\n1 1 0 x 0 1 0 1 0', /line 2, has "x" in place of a number/],
    ['1 1 0 1 0 1 0 1 0', /no option line/],
    ['# Hz Y RI\n1 1 0 1 0 1 0 1 0', /Y parameters.*S parameters/],
    [version2(1, '[Number of Frequencies] 2', '1 1 0'), /cut short.*is 2, but it holds 1/],
    [version2(999_999, '', '1 1 0'), /line 6, has 3 values/],
  ])('that is broken is refused with the place: %#', async (text, message) => {
    await expect(read(text, 'a.s2p')).rejects.toThrow(message);
  });
});
