import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { range, sizeOf } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { Random } from '../../core/signal/random.js';
import { parseArrays, readArrays } from '../../formats/read.js';
import { writeTar } from '../../formats/writers/tar.js';
import { scratchFolder } from '../support/cli.js';
import { npyBytes, npzBytes } from '../support/npy.js';
import { CLASS, COMPLEX, matWriter } from './mat-writer.js';

const iq = new Random(['bad files']).complexNormals([2, 3]);

function matFile(order, compress) {
  const { file, compressed, matrix, numbers, struct, scalar } = matWriter(order);
  const parts = [numbers('Float', range(6)), numbers('Int16', range(6))];
  const capture = struct('capture', { iq: matrix('', CLASS.single | COMPLEX, [2, 3], ...parts), gain: scalar('', 2) });
  return file(compress ? compressed(capture) : capture);
}

const SIGMF_META = '{"global":{"core:datatype":"ci16_le","core:num_channels":2},"captures":[{"core:sample_start":1}]}';
const tarMember = (path, bytes) => ({ path, size: bytes.length, chunks: [bytes] });
const sigmfArchive = [
  tarMember('a.sigmf-meta', Buffer.from(SIGMF_META)),
  tarMember('a.sigmf-data', Buffer.alloc(16, 1)),
];

const BINARY_FILES = [
  ['npy', npyBytes(iq, { fortranOrder: true })],
  ['stored npz', npzBytes({ a: iq, b: iq })],
  ['compressed npz', npzBytes({ a: iq, b: iq }, { compressed: true })],
  ['big-endian MAT', matFile('BE', false)],
  ['compressed MAT', matFile('LE', true)],
];
const OTHER_FILES = [
  ['a.sigmf', await buffer(writeTar(sigmfArchive))],
  ['a.ci16', Buffer.alloc(16, 1)],
  ['a.s2p', Buffer.from('# MHz S DB R 50\n1 1 2 3 4 5 6 7 8\n2 1 2 3 4 5 6 7 8 ! last\n1 2 3 4 5\n')],
  [
    'a.ts',
    Buffer.from('[Version] 2.0\n#\n[Number of Ports] 2\n[Reference] 5 5\n[Matrix Format] Lower\n1 1 2 3 4 5 6\n[End]'),
  ],
  ['a.csv', Buffer.from('Title\n# note\na;b;"c"\n1,5;2;x\n3;1.234,5;y\n4;1+2j;\n')],
];

it.each(BINARY_FILES)('a %s file is refused wherever it is cut', async (_, good) => {
  const MAT_WITHOUT_VARIABLES = 128;
  for (const length of range(good.length).filter((length) => length !== MAT_WITHOUT_VARIABLES)) {
    await expect(parseArrays(good.subarray(0, length), 'cut'), `at ${length}`).rejects.toThrow(InputError);
  }
});

it.each([...BINARY_FILES, ...OTHER_FILES])(
  '%s gives whole arrays or an InputError, however it changes',
  async (name, good) => {
    const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0xff, ...Buffer.from('9\n",; #e')), fc.nat(255));
    const place = fc.constantFrom(...range(good.length).filter((i) => good.length < 1000 || good[i] !== 0));
    const edits = fc.array(fc.tuple(place, fc.array(byte, { minLength: 1, maxLength: 4 })), {
      minLength: 1,
      maxLength: 3,
    });
    const survives = fc.asyncProperty(edits, fc.option(place, { freq: 2, nil: undefined }), async (changes, end) => {
      const bytes = Buffer.from(good);
      for (const [offset, values] of changes) Buffer.from(values).copy(bytes, offset);
      const outcome = await parseArrays(bytes.subarray(0, end), name).catch((error) => error);
      if (outcome instanceof InputError) return;
      if (outcome instanceof Error) throw outcome;
      for (const { kind, shape, data } of Object.values(outcome.arrays)) {
        expect(data.length).toBe(sizeOf(shape) * (kind === 'complex' ? 2 : 1));
      }
    });
    await fc.assert(survives, { numRuns: 600 });
  },
);

it.each(['1', ' ', '\n', '1,', '"', '#', '1 ', '[', '`'])('a long run of %j is read or refused', async (piece) => {
  for (const path of ['a.csv', 'a.s2p', 'a']) {
    const outcome = await parseArrays(Buffer.from(`1;2\n${piece.repeat(100_000)}x`), path).catch((error) => error);
    expect(outcome instanceof InputError || 'arrays' in outcome).toBe(true);
  }
});

describe('a path', () => {
  it('is read by its content, whatever its extension', async () => {
    const { arrays } = await readArrays(join(scratchFolder({ 'iq.mat': npyBytes(iq) }), 'iq.mat'));
    expect(arrays.data).toEqual({ ...iq, dtype: 'complex128' });
  });

  it.each([
    ['nothing', '', /is empty/],
    ['MAT v7.3', `${'MATLAB 7.3 MAT-file'.padEnd(124)}\x00\x02IM`, /damaged or cut short: its HDF5/],
    ['MAT v4', Buffer.concat([matWriter().words(0, 1, 1, 0, 2), Buffer.from('x')], 30), /v4.*option -v7/],
    ['Octave text', '# Created by Octave 8.4.0\n', /Octave.*option -v7/],
    ['a CITIfile', 'CITIFILE A.01.00\nNAME DATA\nBEGIN\n1,2\nEND\n', /is a CITIfile.*Touchstone/],
    ['MDIF', 'VAR v = 1\nBEGIN ACDATA\n# GHz S MA R 50\n% F n11x n11y\n1 2 3\nEND\n', /is an MDIF file/],
    ['WAV', 'RIFF\x24\0\0\0WAVEfmt ', /is a WAV file.*cf32/],
    ['gzip', gzipSync(npyBytes(iq)), /gunzip/],
    ['an LFS pointer', 'version https://git-lfs.github.com/spec/v1\n', /git lfs pull/],
    ['zeros', Buffer.alloc(500), /no format.*\.npy.*\.npz.*\.mat/],
  ])('to %s is refused with the cure', async (_, content, message) => {
    await expect(readArrays(join(scratchFolder({ file: content }), 'file'))).rejects.toThrow(message);
  });

  it('to a folder, to no file or to one past the limit is refused', async () => {
    const folder = scratchFolder({ 'huge.npy': '' });
    truncateSync(join(folder, 'huge.npy'), 2 ** 31);
    await expect(readArrays(folder)).rejects.toThrow(/is a folder/);
    await expect(readArrays(join(folder, 'gone.npy'))).rejects.toThrow(/gone\.npy does not exist/);
    await expect(readArrays(join(folder, 'huge.npy'))).rejects.toThrow(/limit of 2 GiB/);
  });
});
