import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { realArray } from '../../core/arrays.js';
import { npyBytes, npzBytes, rawNpy } from '../support/npy.js';
import { readPlain } from './plain.js';

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const header = (descr, shape, fortran = 'False') =>
  `{'descr': ${descr}, 'fortran_order': ${fortran}, 'shape': ${shape}, }`;
const ramp = realArray([3], Float64Array.of(1, 2, 3));

describe('.npy', () => {
  it.each([
    ['b1', 'bool', '00 01', [0, 1]],
    ['i1', 'int8', '80 7f', [-128, 127]],
    ['u1', 'uint8', '80 ff', [128, 255]],
    ['i2', 'int16', 'fffe 0102', [-2, 258]],
    ['u2', 'uint16', 'fffe 0102', [65534, 258]],
    ['i4', 'int32', 'fffffffe 00010000', [-2, 65536]],
    ['u4', 'uint32', 'fffffffe 00010000', [2 ** 32 - 2, 65536]],
    ['i8', 'int64', 'fffffffffffffffe 0000010000000001', [-2, 2 ** 40 + 1]],
    ['u8', 'uint64', '001fffffffffffff', [2 ** 53 - 1]],
    ['f2', 'float16', '3c00 c100 7bff 0001 fc00 7e00', [1, -2.5, 65504, 2 ** -24, -Infinity, NaN]],
    ['f4', 'float32', '3fc00000 c0000000', [1.5, -2]],
    ['f8', 'float64', '3fb999999999999a', [0.1]],
    ['c8', 'complex64', '3fc00000 c0000000', [1.5, -2]],
    ['c16', 'complex128', '3fb999999999999a c000000000000000', [0.1, -2]],
  ])('reads %s in both byte orders', async (code, dtype, words, data) => {
    const length = code.startsWith('c') ? data.length / 2 : data.length;
    const little = Buffer.concat(words.split(' ').map((word) => hex(word).reverse()));
    for (const [order, bytes] of Object.entries({ '>': hex(words), '<': little })) {
      const file = rawNpy(header(`'${order}${code}'`, `(${length},)`), bytes);
      expect(await readPlain(file)).toEqual({ arrays: { data: { dtype, shape: [length], data } }, warned: '' });
    }
  });

  it('puts Fortran order into row-major order', async () => {
    const file = rawNpy(header("'|u1'", '(2, 3, 2)', 'True'), hex('00 01 02 03 04 05 06 07 08 09 0a 0b'));
    expect((await readPlain(file)).arrays.data.data).toEqual([0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11]);
  });

  it.each([
    ['version 2', header("'|u1'", '(1,)'), 2, [1]],
    ['version 3', header("'|u1'", '(1,)'), 3, [1]],
    ['a scalar', header("'|u1'", '()'), 1, []],
    ["Python 2's long integers", header("'|u1'", '(1L, 1L)'), 1, [1, 1]],
    ["another writer's style", '{"shape":(1,1,),"fortran_order":False,"descr":"u1"}', 1, [1, 1]],
  ])('reads %s', async (_, text, version, shape) => {
    const { arrays } = await readPlain(rawNpy(text, hex('07'), version));
    expect(arrays.data).toEqual({ dtype: 'uint8', shape, data: [7] });
  });

  it('warns of integers that it rounds, and of a second array appended to the file', async () => {
    const rounded = await readPlain(rawNpy(header("'>i8'", '()'), hex('0020000000000001')));
    expect(rounded.warned).toMatch(/beyond 2\^53/);
    expect((await readPlain(Buffer.concat([npyBytes(ramp), npyBytes(ramp)]))).warned).toMatch(/bytes after "data"/);
  });

  it.each([
    [header("'|O'", '()'), /pickled/],
    [header("'<U3'", '()'), /text/],
    [header("'<M8[ns]'", '()'), /dates/],
    [header("'<f16'", '()'), /long doubles/],
    [header("[('re', '<i2'), ('im', '<i2')]", '(4,)'), /records/],
    [header("'<f8'", '(3,)'), /cut short.*8 bytes early/],
    [header("'<f8'", '(1000000, 1000000)'), /cut short/],
    [header("'<f8'", '(0, 99999999999, 99999999999)'), /claims the shape/],
    [header("'<f8'", '(-2,)'), /header/],
  ])('refuses %s', async (text, message) => {
    await expect(readPlain(rawNpy(text, Buffer.alloc(16)))).rejects.toThrow(message);
  });
});

describe('.npz', () => {
  // numpy.savez_compressed(file, iq=numpy.array([[1+2j, 3-4j], [5j, -6]], 'c8')) by NumPy 1.24. For the second,
  // zipfile.ZIP64_LIMIT was lowered, so that the directory takes the form it has in a large archive.
  it.each([
    [
      'zip64 in its local header',
      'UEsDBBQAAAAIAAAAIQDW4HrVXAAAAKAAAAAGABQAaXEubnB5AQAQAKAAAAAAAAAAXAAAAAAAAACb7BfqGxDJyFDGUK2eklqcXKRupaBuk2yhrqOgnpZfVFKUmBefX5SSChJ3S8wpTgWKF2ckFqQC+RpGOgpGmjoKtQpkAy4GhgZ7BgYGByAC4oYDDGCwAMg+AGYDAFBLAQIUAxQAAAAIAAAAIQDW4HrVXAAAAKAAAAAGAAAAAAAAAAAAAACAAQAAAABpcS5ucHlQSwUGAAAAAAEAAQA0AAAAlAAAAAAA',
    ],
    [
      'zip64 throughout',
      'UEsDBC0AAAAIAAAAIQDW4HrV//////////8GABQAaXEubnB5AQAQAKAAAAAAAAAAXAAAAAAAAACb7BfqGxDJyFDGUK2eklqcXKRupaBuk2yhrqOgnpZfVFKUmBefX5SSChJ3S8wpTgWKF2ckFqQC+RpGOgpGmjoKtQpkAy4GhgZ7BgYGByAC4oYDDGCwAMg+AGYDAFBLAQItAy0AAAAIAAAAIQDW4HrV//////////8GABQAAAAAAAAAAACAAQAAAABpcS5ucHkBABAAoAAAAAAAAABcAAAAAAAAAFBLBgYsAAAAAAAAAC0ALQAAAAAAAAAAAAEAAAAAAAAAAQAAAAAAAABIAAAAAAAAAJQAAAAAAAAAUEsGBwAAAADcAAAAAAAAAAEAAABQSwUGAAAAAAEAAQBIAAAAlAAAAAAA',
    ],
  ])("reads NumPy's own file with %s", async (_, base64) => {
    const { arrays } = await readPlain(Buffer.from(base64, 'base64'));
    expect(arrays).toEqual({ iq: { dtype: 'complex64', shape: [2, 2], data: [1, 2, 3, -4, 0, 5, -6, 0] } });
  });

  it('passes over what is not numbers, and names it', async () => {
    const members = {
      'note.npy': rawNpy(header("'<U1'", '()'), hex('41000000')),
      'setup.npy': rawNpy(header("'|O'", '()'), hex('8003')),
      'readme.txt': Buffer.from('hello'),
      'ramp.npy': npyBytes(ramp),
    };
    const { arrays, warned } = await readPlain(Buffer.from(zipSync(members)));
    expect(arrays).toEqual({ ramp: { dtype: 'float64', shape: [3], data: [1, 2, 3] } });
    expect(warned).toMatch(/"note" \(text\), "setup" \(pickled.*"readme.txt"/);
  });

  it('keeps a member named __proto__ as an array', async () => {
    expect(Object.keys((await readPlain(npzBytes({ ['__proto__']: ramp }))).arrays)).toEqual(['__proto__']);
  });

  it('refuses a member with one changed bit', async () => {
    const file = npzBytes({ ramp });
    file[file.indexOf('PK\x01\x02') - 1] ^= 1;
    await expect(readPlain(file)).rejects.toThrow(/"ramp.npy" fails its checksum/);
  });

  it.each([
    ['outgrows its declared size', 24, 10, /larger than declared/],
    ['claims more bytes than the archive has', 20, 1e6, /claim more bytes/],
    ['is compressed with bzip2', 8, 12 << 16, /another method/],
  ])('refuses a member that %s', async (_, offset, value, message) => {
    const file = npzBytes({ ramp }, { compressed: true });
    file.writeUInt32LE(value, file.indexOf('PK\x01\x02') + offset);
    await expect(readPlain(file)).rejects.toThrow(message);
  });
});
