import * as h5 from 'h5wasm';
import { expect, it } from 'vitest';
import { parseArrays } from '../../formats/read.js';
import { readPlain } from './plain.js';

async function hdf5Bytes(fill) {
  const { FS } = await h5.ready;
  const file = new h5.File('/made', 'w');
  fill(file);
  file.close();
  return Buffer.from(FS.readFile('/made'));
}

async function mat73Bytes(fill) {
  const header = Buffer.from(`${'MATLAB 7.3 MAT-file'.padEnd(124)}\x00\x02IM`.padEnd(512, '\0'), 'latin1');
  return Buffer.concat([header, await hdf5Bytes(fill)]);
}

function variable(group, name, matlabClass, options) {
  const dataset = group.create_dataset({ name, ...options });
  dataset.create_attribute('MATLAB_class', matlabClass);
  return dataset;
}

const SIX = { data: Int16Array.of(1, 2, 3, 4, 5, 6), shape: [3, 2] };

it('MAT v7.3 has its axes reversed, its classes kept, and the rest passed over', async () => {
  const bytes = await mat73Bytes((file) => {
    variable(file.create_group('capture'), 'codes', 'int16', { ...SIX, chunks: [2, 2], compression: 'gzip' });
    const parts = new Map([
      ['real', Float32Array.of(1, 2)],
      ['imag', Float32Array.of(-3, 4)],
    ]);
    variable(file, 'iq', 'single', {
      data: parts,
      shape: [2, 1],
      dtype: [
        ['real', '<f'],
        ['imag', '<f'],
      ],
    });
    variable(file, 'on', 'logical', { data: Uint8Array.of(1), shape: [1, 1] });
    variable(file, 'none', 'double', { data: BigUint64Array.of(0n, 3n) }).create_attribute('MATLAB_empty', 1);
    variable(file, 'title', 'char', { data: Uint16Array.of(65), shape: [1, 1] });
  });
  const { arrays, warned } = await readPlain(bytes);
  expect(arrays).toEqual({
    'capture/codes': { dtype: 'int16', shape: [2, 3], data: [1, 3, 5, 2, 4, 6] },
    iq: { dtype: 'complex64', shape: [1, 2], data: [1, -3, 2, 4] },
    on: { dtype: 'bool', shape: [1, 1], data: [1] },
    none: { dtype: 'float64', shape: [0, 3], data: [] },
  });
  expect(warned).toMatch(/"title" \(text\)/);
  await expect(parseArrays(bytes.subarray(0, -600), 'cut.mat')).rejects.toThrow(/cut\.mat is damaged or cut short/);
});

it('plain HDF5 keeps its axes', async () => {
  const { arrays } = await readPlain(await hdf5Bytes((file) => file.create_dataset({ name: 'codes', ...SIX })));
  expect(arrays.codes).toEqual({ dtype: 'int16', shape: [3, 2], data: [1, 2, 3, 4, 5, 6] });
});

it('a group inside itself, and an array too large to unpack, are refused by the limit', async () => {
  const loop = await hdf5Bytes((file) => file.create_group('a').create_hard_link('/a', 'again'));
  await expect(readPlain(loop)).rejects.toThrow(/deeper than the limit of 64/);
  const huge = await hdf5Bytes((file) => {
    file.create_dataset({ name: 'x', ...SIX, chunks: [3, 2], maxshape: [null, null] }).resize([1e6, 1e6]);
  });
  await expect(readPlain(huge)).rejects.toThrow(/limit of 4 GiB/);
});

it("Octave's HDF5 has its axes reversed, and its variables under their own names", async () => {
  const octaveVariable = (parent, name, type, value) => {
    const group = parent.create_group(name);
    group.create_attribute('OCTAVE_NEW_FORMAT', 1);
    group.create_dataset({ name: 'type', data: type });
    return value ? group.create_dataset({ name: 'value', ...value }) : group.create_group('value');
  };
  const bytes = await hdf5Bytes((file) => {
    octaveVariable(octaveVariable(file, 'capture', 'scalar struct'), 'codes', 'int16 matrix', SIX);
    octaveVariable(file, 'note', 'sq_string', { data: Int8Array.of(104, 105) });
  });
  const { arrays, warned } = await readPlain(bytes);
  expect(arrays).toEqual({ 'capture/codes': { dtype: 'int16', shape: [2, 3], data: [1, 3, 5, 2, 4, 6] } });
  expect(warned).toMatch(/Passed over: "note"/);
});
