import { zipSync } from 'fflate';
import { permuteAxes, range } from '../../core/arrays.js';
import { bytesOf } from '../../core/samples.js';

/** A .npy file from the text of its header and the bytes of its values. */
export function rawNpy(header, values, version = 1) {
  const start = version === 1 ? 10 : 12;
  const text = `${header.padEnd(64 * Math.ceil((start + header.length + 1) / 64) - start - 1)}\n`;
  const preamble = Buffer.alloc(start);
  preamble.write('\x93NUMPY', 'latin1');
  preamble[6] = version;
  preamble.writeUIntLE(text.length, 8, start - 8);
  return Buffer.concat([preamble, Buffer.from(text), values]);
}

/** A real or complex array of `core/arrays` as a .npy file in double precision. */
export function npyBytes(array, { fortranOrder = false } = {}) {
  const { kind, shape } = array;
  const { data } = fortranOrder ? permuteAxes(array, range(shape.length).reverse()) : array;
  const descr = kind === 'complex' ? '<c16' : '<f8';
  const lengths = shape.map((length) => `${length},`).join(' ');
  const header = `{'descr': '${descr}', 'fortran_order': ${fortranOrder ? 'True' : 'False'}, 'shape': (${lengths}), }`;
  return rawNpy(header, bytesOf(data));
}

/** Arrays by name as a .npz file. A value may also be the bytes of a .npy file. */
export function npzBytes(arrays, { compressed = false } = {}) {
  const members = Object.entries(arrays).map(([name, array]) => [
    `${name}.npy`,
    array instanceof Uint8Array ? array : npyBytes(array),
  ]);
  return Buffer.from(zipSync(Object.fromEntries(members), { level: compressed ? 6 : 0, mtime: '2020-01-02' }));
}
