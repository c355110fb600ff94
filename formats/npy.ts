/** NumPy's file of one array, versions 1 to 3 (`numpy.lib.format`). */
import { range, sizeOf, type NumericArray, type Shape } from '../core/arrays.js';
import type { StoredArray } from './array-file.js';
import type { Contents } from './contents.js';
import { Cursor } from './cursor.js';
import { loadSpans } from './load.js';
import { fromColumnMajor, requireShape, unpackNumbers, widthOf, type NumberType } from './numbers.js';
import { startsWith, type ArrayOnDisk, type Reader } from './reader.js';

const SIGNATURE = '\x93NUMPY';

/** Only a record's list of fields makes a header longer, and that is not read. */
const MAX_HEADER_BYTES = 10_000;

/** By NumPy's type code: the type of a real value, or of each part of a complex one. */
const PART_TYPES: Readonly<Record<string, NumberType | undefined>> = {
  b1: 'bool',
  i1: 'int8',
  i2: 'int16',
  i4: 'int32',
  i8: 'int64',
  u1: 'uint8',
  u2: 'uint16',
  u4: 'uint32',
  u8: 'uint64',
  f2: 'float16',
  f4: 'float32',
  f8: 'float64',
  c8: 'float32',
  c16: 'float64',
};

/** What is not read, by the letter of its type code. A long double's layout depends on the machine that wrote it. */
const OTHER_KINDS: Readonly<Record<string, string | undefined>> = {
  O: 'pickled Python objects',
  U: 'text',
  S: 'text',
  M: 'dates',
  m: 'time spans',
  V: 'records',
  f: 'long doubles',
  c: 'long doubles',
};

interface Header {
  /** Such as `c16`. */
  readonly typeCode: string;
  readonly bigEndian: boolean;
  readonly fortranOrder: boolean;
  readonly shape: Shape;
}

export const npy: Reader = {
  name: 'NumPy .npy',
  recognises: isNpy,
  read(bytes, contents) {
    const found = parseNpy('data', bytes, contents);
    if (typeof found === 'string') {
      const cure = 'Save an array of integers, floats or complex numbers of at most double precision.';
      throw contents.refusal('NOT_NUMERIC', `holds ${found}.`, `${cure} For several arrays, use numpy.savez.`);
    }
    contents.add('data', found);
  },
  locate: locateNpy,
};

export function isNpy(bytes: Buffer): boolean {
  return startsWith(bytes, SIGNATURE);
}

/** The array, or in words what the bytes hold in its place. */
export function parseNpy(name: string, bytes: Buffer, contents: Contents): StoredArray | string {
  const cursor = new Cursor(bytes, contents, `the array "${name}"`);
  const header = readHeader(name, cursor, contents);
  const { typeCode, shape } = header;
  const type = PART_TYPES[typeCode];
  if (type === undefined) return OTHER_KINDS[typeCode[0]] ?? `values of the type ${typeCode}`;

  const packed = cursor.take(sizeOf(shape) * valueBytesOf(header, type));
  warnOfLeftOver(name, cursor.remaining, contents);
  return unpackArray(name, packed, header, type, contents);
}

/** A vector or a matrix of numbers. Time runs along its longer axis. */
function locateNpy(head: Buffer, size: number, contents: Contents): ArrayOnDisk | undefined {
  const name = 'data';
  const cursor = new Cursor(head, contents, `the array "${name}"`);
  const header = readHeader(name, cursor, contents);
  const { shape, fortranOrder } = header;
  const type = PART_TYPES[header.typeCode];
  if (type === undefined || ![1, 2].includes(shape.length)) return undefined;

  const [start, width] = [head.length - cursor.remaining, valueBytesOf(header, type)];
  const bytes = sizeOf(shape) * width;
  if (start + bytes > size)
    throw contents.damaged(`the array "${name}" ends at least ${start + bytes - size} bytes early`);
  warnOfLeftOver(name, size - start - bytes, contents);
  const timeAxis = shape.lastIndexOf(Math.max(...shape));
  const [samples, channels] = [shape[timeAxis], sizeOf(shape) / shape[timeAxis]];
  const interleaved = timeAxis === (fortranOrder ? shape.length - 1 : 0);
  const [rows, step] = interleaved ? [1, channels * width] : [channels, width];
  return {
    ...{ name, shape, timeAxis, bytes },
    read(first, count, block) {
      const spans = range(rows).map((row) => ({ start: start + (row * samples + first) * step, length: count * step }));
      const part = { ...header, shape: shape.with(timeAxis, count) };
      return unpackArray(name, loadSpans(contents.path, spans), part, type, block);
    },
  };
}

function valueBytesOf({ typeCode }: Header, type: NumberType): number {
  return (typeCode.startsWith('c') ? 2 : 1) * widthOf(type);
}

function warnOfLeftOver(name: string, bytes: number, contents: Contents): void {
  if (bytes > 0) contents.warn('BYTES_LEFT_OVER', `goes on for ${bytes} bytes after "${name}". They are not read.`);
}

function unpackArray(name: string, bytes: Buffer, header: Header, type: NumberType, contents: Contents): StoredArray {
  const { typeCode, bigEndian, fortranOrder, shape } = header;
  const complex = typeCode.startsWith('c');
  const data = unpackNumbers(name, { type, order: bigEndian ? 'big' : 'little', bytes }, contents);
  const array: NumericArray = { kind: complex ? 'complex' : 'real', shape, data };
  const dtype = complex ? `complex${8 * valueBytesOf(header, type)}` : type;
  return { ...(fortranOrder ? fromColumnMajor(array) : array), dtype };
}

/** The header is a Python literal, such as `{'descr': '<c16', 'fortran_order': False, 'shape': (8, 100), }`. */
function readHeader(name: string, cursor: Cursor, contents: Contents): Header {
  const version = cursor.skip(SIGNATURE.length).uint(1);
  if (version < 1 || version > 3) {
    const problem = `holds "${name}" in version ${version} of the .npy format.`;
    throw contents.refusal('FORMAT_NOT_READ', problem, 'Save it in version 1, 2 or 3.');
  }
  const length = cursor.skip(1).uint(version === 1 ? 2 : 4);
  const text = cursor.take(length).toString('latin1', 0, MAX_HEADER_BYTES);
  if (/['"]descr['"]\s*:\s*\[/.test(text)) return { typeCode: 'V', bigEndian: false, fortranOrder: false, shape: [] };

  const descr = /['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z]\d*)(?:\[\w+\])?['"]/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const lengths = /['"]shape['"]\s*:\s*\(((?:\s*\d+L?\s*,)*(?:\s*\d+L?)?)\s*\)/.exec(text);
  if (!descr || !order || !lengths) throw contents.damaged(`the header of "${name}" lacks its type, order or shape`);
  const shape = lengths[1].match(/\d+/g)?.map(Number) ?? [];
  requireShape(name, shape, contents);
  return { typeCode: descr[2], bigEndian: descr[1] === '>', fortranOrder: order[1] === 'True', shape };
}
