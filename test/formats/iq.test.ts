import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '../../core/samples.js';
import { parseArrays, readArrays } from '../../formats/read.js';
import { scratchFolder } from '../support/cli.js';
import { describeWith } from '../support/programs.js';

const plain = ({ data, ...rest }) => ({ ...rest, data: [...data] });
const int16 = (...values) => Buffer.from(bytesOf(Int16Array.from(values)));
const metadata = (global, captures = []) =>
  JSON.stringify({ global: { 'core:datatype': 'ci16_le', ...global }, captures });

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

describeWith(['tar'], 'a SigMF archive', () => {
  it.each(['gnu', 'pax'])('is read as tar writes it in the %s format, long names included', async (format) => {
    const stem = `run/${'long'.repeat(30)}`;
    const cwd = scratchFolder({ [`${stem}.sigmf-meta`]: META, [`${stem}.sigmf-data`]: DATA });
    const archive = execFileSync('tar', ['-c', `--format=${format}`, '-f', '-', 'run'], { cwd });
    expect(plain((await parseArrays(archive, 'a.sigmf')).arrays.samples)).toMatchObject(SAMPLES);
  });
});
