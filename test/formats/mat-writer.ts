/** Builds MAT v5 files element by element, so that tests can lay them out as MATLAB does, or wrongly. */
import { deflateSync } from 'node:zlib';

export const CLASS = { cell: 1, struct: 2, object: 3, char: 4, sparse: 5, double: 6, single: 7, uint8: 9, int16: 10 };
export const COMPLEX = 0x800;
export const LOGICAL = 0x200;

const STORAGE = {
  Int8: [1, 1],
  UInt8: [2, 1],
  Int16: [3, 2],
  Int32: [5, 4],
  UInt32: [6, 4],
  Float: [7, 4],
  Double: [9, 8],
};

export function matWriter(order = 'LE') {
  const pack = (storage, values) => {
    const [, width] = STORAGE[storage];
    const bytes = Buffer.alloc(width * values.length);
    values.forEach((value, i) => bytes[`write${storage}${width > 1 ? order : ''}`](value, width * i));
    return bytes;
  };
  const words = (...values) => pack('UInt32', values);
  const element = (type, bytes) =>
    bytes.length > 0 && bytes.length <= 4
      ? Buffer.concat([words((bytes.length << 16) | type), bytes], 8)
      : Buffer.concat([words(type, bytes.length), bytes], 8 + 8 * Math.ceil(bytes.length / 8));
  const numbers = (storage, values) => element(STORAGE[storage][0], pack(storage, values));
  const text = (value) => element(1, Buffer.from(value));
  const matrix = (name, flags, shape, ...parts) =>
    element(14, Buffer.concat([numbers('UInt32', [flags, 0]), numbers('Int32', shape), text(name), ...parts]));

  return {
    words,
    numbers,
    matrix,
    empty: element(14, Buffer.alloc(0)),
    scalar: (name, value) => matrix(name, CLASS.double, [1, 1], numbers('Double', [value])),
    opaque: (name) => element(14, Buffer.concat([numbers('UInt32', [17, 0]), text(name), text('MCOS'), text('table')])),
    struct(name, fields, shape = [1, 1]) {
      const names = Object.keys(fields).map((field) => field.padEnd(32, '\0'));
      return matrix(name, CLASS.struct, shape, numbers('Int32', [32]), text(names.join('')), ...Object.values(fields));
    },
    compressed(variable) {
      const stream = deflateSync(variable);
      return Buffer.concat([words(15, stream.length), stream]);
    },
    file(...variables) {
      const header = 'MATLAB 5.0 MAT-file'.padEnd(124) + (order === 'LE' ? '\x00\x01IM' : '\x01\x00MI');
      return Buffer.concat([Buffer.from(header), ...variables]);
    },
  };
}
