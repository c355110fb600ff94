import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../core/samples.js';
import { parseArrays, readArrays } from '../../formats/read.js';
import { writeTar } from '../../formats/writers/tar.js';
import { scratchFolder } from '../support/cli.js';
import { describeWith } from '../support/programs.js';

const plain = ({ data, ...rest }) => ({ ...rest, data: [...data] });
const int16 = (...values) => Buffer.from(bytesOf(Int16Array.from(values)));
const metadata = (global, captures = []) =>
  JSON.stringify({ global: { 'core:datatype': 'ci16_le', ...global }, captures });
const memberOf = (path, content) => ({ path, size: Buffer.from(content).length, chunks: [Buffer.from(content)] });

/** Two channels by two samples, interleaved. */
const DATA = int16(16384, -16384, 8192, 0, -32768, 0, 0, 4096);
const SAMPLES = { shape: [2, 2], dtype: 'complex64', data: [0.5, -0.5, -1, 0, 0.25, 0, 0, 0.125] };
const META = metadata({ 'core:num_channels': 2, 'core:sample_rate': 1e6 }, [{ 'core:frequency': 2.4e9 }]);

describe('bare samples', () => {
  it.each([
    ['a.cu8', {}, Buffer.of(0, 192), [-1, 0.5]],
    ['a.CS8', {}, Buffer.of(0x80, 0x40), [-1, 0.5]],
    ['a.cfile', {}, Buffer.from(bytesOf(Float32Array.of(3, -0.25))), [3, -0.25]],
    ['a.bin', { rawType: 'ci16_be' }, Buffer.of(0x40, 0, 0xe0, 0), [0.5, -0.25]],
    ['a.dat', { rawType: 'ci16_le', rawChannels: 2 }, DATA, SAMPLES.data],
  ])('in %s are fractions of full scale', async (path, settings, bytes, expected) => {
    expect([...(await parseArrays(bytes, path, settings)).arrays.samples.data]).toEqual(expected);
  });

  it('are refused when cut, or of no known type', async () => {
    await expect(parseArrays(DATA.subarray(1), 'a.ci16')).rejects.toThrow(/15 bytes.*4 bytes.*cut short/);
    await expect(parseArrays(DATA, 'a.bin')).rejects.toThrow(/--set rawType/);
  });
});

describe('a SigMF recording', () => {
  const samplesIn = async (files, name) => plain((await readArrays(join(scratchFolder(files), name))).arrays.samples);

  it.each(['a.sigmf-meta', 'a.sigmf-data'])('is named by %s', async (name) => {
    const samples = await samplesIn({ 'a.sigmf-meta': META, 'a.sigmf-data': DATA }, name);
    expect(samples).toMatchObject({ ...SAMPLES, sampleRateHz: 1e6, carrierHz: 2.4e9 });
  });

  it('may lie in a file with headers and a trailer', async () => {
    const segments = [0, 1].map((start) => ({ 'core:sample_start': start, 'core:header_bytes': 2 }));
    const meta = metadata({ 'core:dataset': 'b.dat', 'core:trailing_bytes': 2 }, segments);
    const samples = await samplesIn(
      { 'a.sigmf-meta': meta, 'b.dat': int16(7, 16384, 0, 7, 0, 8192, 7) },
      'a.sigmf-meta',
    );
    expect(samples.data).toEqual([0.5, 0, 0, 0.25]);
  });

  it('starts at its first capture, unless the samples before that are asked for', async () => {
    const meta = metadata({ 'core:num_channels': 2 }, [{ 'core:sample_start': 1 }]);
    const path = join(scratchFolder({ 'a.sigmf-meta': meta, 'a.sigmf-data': DATA }), 'a.sigmf-meta');
    const { arrays, warnings } = await readArrays(path);
    expect([...arrays.samples.data]).toEqual([-1, 0, 0, 0.125]);
    expect(warnings[0].message).toMatch(/1 samples before its first capture.*leadIn=true/);
    expect(plain((await readArrays(path, { leadIn: true })).arrays.samples)).toMatchObject(SAMPLES);
  });

  it.each([
    [metadata({ 'core:sha512': 'ab' }), /SHA-512/],
    [metadata({ 'core:datatype': 'complex' }), /core:datatype is "complex"/],
    [metadata({}, [{ 'core:sample_start': 9 }]), /cut short: its data ends/],
    [metadata({ 'core:dataset': '../a.sigmf-data' }), /has no \.\.\/a\.sigmf-data beside it/],
    ['{\n"global": {,', /not valid JSON at line 2/],
  ])('is refused with the cause: %#', async (meta, message) => {
    await expect(samplesIn({ 'a.sigmf-meta': meta, 'a.sigmf-data': DATA }, 'a.sigmf-meta')).rejects.toThrow(message);
  });
});

describe('a SigMF collection', () => {
  const filesOf = (streams, left = int16(8192, 0, 0, 4096)) => ({
    'a.sigmf-collection': JSON.stringify({ collection: { 'core:streams': streams } }),
    ...{ 'left.sigmf-meta': metadata({}), 'left.sigmf-data': left },
    ...{ 'right.sigmf-meta': metadata({}), 'right.sigmf-data': int16(16384, -16384, -32768, 0) },
  });
  const archiveOf = (files) =>
    buffer(writeTar(Object.entries(files).map(([path, content]) => memberOf(path, content))));

  it.each([[[{ name: 'right' }, { name: 'left' }]], [['right', 'left'].map((name) => [name, 'hash'])]])(
    'gives its streams as the elements of one array, in its own order: %j',
    async (streams) => {
      const loose = await readArrays(join(scratchFolder(filesOf(streams)), 'a.sigmf-collection'));
      const packed = await parseArrays(await archiveOf(filesOf(streams)), 'a.sigmf');
      for (const { arrays } of [loose, packed]) expect(plain(arrays.snapshots)).toMatchObject(SAMPLES);
    },
  );

  it('keeps streams of different lengths apart', async () => {
    const file = await parseArrays(await archiveOf(filesOf([['left'], ['right']], int16(1, 2))), 'a.sigmf');
    expect([Object.keys(file.arrays), file.warnings[0].code]).toEqual([['left', 'right'], 'STREAMS_NOT_JOINED']);
  });

  it('is refused where its archive is cut, even between two members', async () => {
    const archive = await archiveOf(filesOf([]));
    for (const end of [-1024, -1530, -2048]) {
      await expect(parseArrays(archive.subarray(0, end), 'a.sigmf')).rejects.toThrow(/cut short/);
    }
  });
});

describeWith(['tar'], 'a SigMF archive', () => {
  it.each(['gnu', 'pax'])('is read as tar writes it in the %s format, long names included', async (format) => {
    const stem = `run/${'long'.repeat(30)}`;
    const cwd = scratchFolder({ [`${stem}.sigmf-meta`]: META, [`${stem}.sigmf-data`]: DATA });
    const archive = execFileSync('tar', ['-c', `--format=${format}`, '-f', '-', 'run'], { cwd });
    expect(plain((await parseArrays(archive, 'a.sigmf')).arrays.samples)).toMatchObject(SAMPLES);
  });

  it('is written so that tar reads it', async () => {
    const path = `größe/${'long'.repeat(30)}`;
    const input = await buffer(writeTar([memberOf('a', 'first'), memberOf(path, 'second')]));
    expect(execFileSync('tar', ['-xOf', '-'], { input }).toString()).toBe('firstsecond');
    expect(execFileSync('tar', ['-xOf', '-', '--wildcards', `*/${'long'.repeat(30)}`], { input }).toString()).toBe(
      'second',
    );
  });
});
