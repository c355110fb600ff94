import fc from 'fast-check';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { range, sizeOf } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { Random } from '../../core/random.js';
import { parseArrays, readArrays } from '../../formats/read.js';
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

describe.each([
  ['npy', npyBytes(iq, { fortranOrder: true })],
  ['stored npz', npzBytes({ a: iq, b: iq })],
  ['compressed npz', npzBytes({ a: iq, b: iq }, { compressed: true })],
  ['big-endian MAT', matFile('BE', false)],
  ['compressed MAT', matFile('LE', true)],
])('a %s file', (_, good) => {
  it('is refused wherever it is cut', async () => {
    const MAT_WITHOUT_VARIABLES = 128;
    for (const length of range(good.length).filter((length) => length !== MAT_WITHOUT_VARIABLES)) {
      await expect(parseArrays(good.subarray(0, length), 'cut'), `at ${length}`).rejects.toThrow(InputError);
    }
  });

  it('gives whole arrays or an InputError, whatever bytes change', async () => {
    const byte = fc.oneof(fc.constantFrom(0, 1, 0x39, 0x7f, 0xff), fc.nat(255));
    const edit = fc.tuple(fc.nat(good.length - 1), fc.array(byte, { minLength: 1, maxLength: 4 }));
    const survives = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
      const bytes = Buffer.from(good);
      for (const [offset, values] of edits) Buffer.from(values).copy(bytes, offset);
      const outcome = await parseArrays(bytes, 'changed').catch((error) => error);
      if (outcome instanceof InputError) return;
      if (outcome instanceof Error) throw outcome;
      for (const { kind, shape, data } of Object.values(outcome.arrays)) {
        expect(data.length).toBe(sizeOf(shape) * (kind === 'complex' ? 2 : 1));
      }
    });
    await fc.assert(survives, { numRuns: 1000 });
  });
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
