import { describe, expect, it } from 'vitest';
import { range } from '../../core/arrays.js';
import { readArrays } from '../../formats/read.js';
import { projectPath } from '../support/cli.js';
import { CLASS, COMPLEX, LOGICAL, matWriter } from './mat-writer.js';
import { readPlain } from './plain.js';

describe.each([
  ['LE', 'plain'],
  ['BE', 'plain'],
  ['LE', 'compressed'],
  ['BE', 'compressed'],
])('MAT v5, %s, %s', (order, storage) => {
  const { file, compressed, matrix, numbers, scalar, struct, opaque, empty } = matWriter(order);
  const read = (...variables) => readPlain(file(...(storage === 'plain' ? variables : variables.map(compressed))));

  it('gives each variable in row-major order, typed by its class and not by its storage', async () => {
    const { arrays } = await read(
      matrix('cube', CLASS.double, [2, 3, 2], numbers('UInt8', range(12))),
      matrix('iq', CLASS.single | COMPLEX, [2, 2], numbers('Float', [1.5, 2, 3, 4]), numbers('Int8', [-1, -2, -3, -4])),
      matrix('adc', CLASS.int16 | COMPLEX, [1, 1], numbers('Int16', [-300]), numbers('Int16', [7])),
      matrix('mask', CLASS.uint8 | LOGICAL, [1, 3], numbers('UInt8', [1, 0, 1])),
      matrix('none', CLASS.int16, [0, 3], numbers('Int16', [])),
    );
    expect(arrays).toEqual({
      cube: { dtype: 'float64', shape: [2, 3, 2], data: [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11] },
      iq: { dtype: 'complex64', shape: [2, 2], data: [1.5, -1, 3, -3, 2, -2, 4, -4] },
      adc: { dtype: 'complex128', shape: [1, 1], data: [-300, 7] },
      mask: { dtype: 'bool', shape: [1, 3], data: [1, 0, 1] },
      none: { dtype: 'int16', shape: [0, 3], data: [] },
    });
  });

  it('names the fields of nested structs', async () => {
    const { arrays } = await read(struct('rig', { unset: empty, array: struct('', { spacing: scalar('', 0.5) }) }));
    expect(arrays).toEqual({
      'rig/unset': { dtype: 'float64', shape: [0, 0], data: [] },
      'rig/array/spacing': { dtype: 'float64', shape: [1, 1], data: [0.5] },
    });
  });

  it('passes over all that is not plain numbers, and reads on', async () => {
    const { arrays, warned } = await read(
      matrix('label', CLASS.char, [1, 2], numbers('UInt8', [104, 105])),
      matrix('cells', CLASS.cell, [1, 1], scalar('', 1)),
      matrix('thin', CLASS.sparse | LOGICAL, [9, 9]),
      matrix('old', CLASS.object, [1, 1]),
      struct('many', {}, [1, 2]),
      opaque('log'),
      scalar('last', 3),
      matrix('', CLASS.uint8, [1, 1], numbers('UInt8', [0])),
    );
    expect(Object.keys(arrays)).toEqual(['last']);
    expect(warned).toMatch(/"label" \(text\).*"cells".*"thin" \(a sparse.*"old".*"many" \(a struct array\).*"log"/);
  });

  it('refuses a shape that the values do not fill', async () => {
    const huge = matrix('x', CLASS.double, [100_000, 100_000], numbers('Double', [1]));
    await expect(read(huge)).rejects.toThrow(/"x" do not fill its shape \[100000, 100000\]/);
  });
});

describe('MAT v5', () => {
  const { file, compressed, struct, scalar, words, empty } = matWriter();

  it('reads a measured file as SciPy does', async () => {
    const { arrays } = await readArrays(projectPath('examples/recordings/radar/realData_demo.mat'));
    expect(arrays.bv_final).toMatchObject({ dtype: 'complex128', shape: [1, 86] });
    expect(arrays.bv_final.data[0]).toBeCloseTo(-1.439487293031894, 14);
    expect(arrays.bv_final.data[1]).toBeCloseTo(-1.50053412949654, 14);
  });

  it('warns of a name that comes twice, and keeps the last', async () => {
    const { arrays, warned } = await readPlain(file(scalar('x', 1), scalar('x', 2)));
    expect(arrays.x.data).toEqual([2]);
    expect(warned).toMatch(/"x" more than once/);
  });

  it.each([
    ['declares 4 GiB', () => compressed(words(14, 2 ** 32 - 1)), /limit of 4 GiB/],
    ['outgrows its tag', () => compressed(Buffer.concat([scalar('x', 1)], 1e6)), /larger than declared/],
    ['nests too deep', () => range(65).reduce((inner) => struct('s', { s: inner }), empty), /limit of 64/],
  ])('refuses a variable that %s', async (_, variable, message) => {
    await expect(readPlain(file(variable()))).rejects.toThrow(message);
  });
});
