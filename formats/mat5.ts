/** MATLAB's Level 5 MAT-file, which `save -v6` and `save -v7` write (MathWorks, "MAT-File Format", chapter 1). */
import { complexArray, formatShape, realArray, sizeOf, type Shape } from '../core/arrays.js';
import type { StoredArray } from './array-file.js';
import type { Contents } from './contents.js';
import { Cursor, type ByteOrder } from './cursor.js';
import { inflate, inflateStart, type Deflated } from './inflate.js';
import { MAX_AXES, MAX_NAME_BYTES, MAX_STRUCT_DEPTH } from './limits.js';
import { fromColumnMajor, requireShape, unpackNumbers, widthOf, type NumberType } from './numbers.js';
import type { Reader } from './reader.js';

const HEADER_BYTES = 128;
const TAG_BYTES = 8;

/** The header's last four bytes: version 1, and "MI" as the writer's machine stores it. */
const BYTE_ORDERS = new Map<string, ByteOrder>([
  ['\x00\x01IM', 'little'],
  ['\x01\x00MI', 'big'],
]);

const MATRIX_ELEMENT = 14;
const COMPRESSED_ELEMENT = 15;
const NUMERIC_ELEMENTS: Readonly<Record<number, NumberType | undefined>> = {
  1: 'int8',
  2: 'uint8',
  3: 'int16',
  4: 'uint16',
  5: 'int32',
  6: 'uint32',
  7: 'float32',
  9: 'float64',
  12: 'int64',
  13: 'uint64',
};

const STRUCT_CLASS = 2;
/** Objects such as `string` and `table`. They have no dimensions before their name. */
const OPAQUE_CLASS = 17;
const NUMERIC_CLASSES: Readonly<Record<number, NumberType | undefined>> = {
  6: 'float64',
  7: 'float32',
  8: 'int8',
  9: 'uint8',
  10: 'int16',
  11: 'uint16',
  12: 'int32',
  13: 'uint32',
  14: 'int64',
  15: 'uint64',
};
const OTHER_CLASSES: Readonly<Record<number, string | undefined>> = {
  1: 'a cell array',
  2: 'a struct array',
  4: 'text',
  5: 'a sparse matrix',
  16: 'a function',
};

const LOGICAL_FLAG = 0x200;
const COMPLEX_FLAG = 0x800;

interface Element {
  readonly type: number;
  readonly bytes: Buffer;
}

interface MatrixHeader {
  readonly name: string;
  readonly matlabClass: number;
  readonly flags: number;
  readonly shape: Shape;
}

export const mat5: Reader = {
  name: 'MATLAB .mat up to -v7',
  recognises: (bytes) => byteOrderOf(bytes) !== undefined,
  read: (bytes, contents) => new MatFile(byteOrderOf(bytes), contents).readVariables(bytes),
};

function byteOrderOf(bytes: Buffer): ByteOrder | undefined {
  return BYTE_ORDERS.get(bytes.toString('latin1', HEADER_BYTES - 4, HEADER_BYTES));
}

function paddingAfter(length: number): number {
  return -length & (TAG_BYTES - 1);
}

function nextElement(cursor: Cursor): Element {
  const type = cursor.uint(4);
  const smallLength = type >>> 16; // up to four bytes share the tag with their type and length
  if (smallLength > 0) return { type: type & 0xffff, bytes: cursor.take(4).subarray(0, smallLength) };
  const bytes = cursor.take(cursor.uint(4));
  if (type !== COMPRESSED_ELEMENT) cursor.skip(Math.min(paddingAfter(bytes.length), cursor.remaining));
  return { type, bytes };
}

class MatFile {
  constructor(
    private readonly order: ByteOrder | undefined,
    private readonly contents: Contents,
  ) {}

  readVariables(file: Buffer): void {
    const cursor = this.cursor(file, 'the last variable').skip(HEADER_BYTES);
    while (cursor.remaining > 0) {
      const element = nextElement(cursor);
      const matrix = this.matrixIn(element.type === COMPRESSED_ELEMENT ? this.decompress(element.bytes) : element);
      const header = this.readHeader(matrix);
      // The nameless variable is MATLAB's own store for the objects in the file.
      if (header.name !== '') this.readValue(header, matrix, 0);
    }
  }

  private cursor(bytes: Buffer, part = 'a variable'): Cursor {
    return new Cursor(bytes, this.contents, part, this.order);
  }

  /** Only the tag inside the stream tells how large it is, so that is unpacked first. */
  private decompress(bytes: Buffer): Element {
    const stream: Deflated = { part: 'a variable', framing: 'zlib', bytes };
    const tag = this.cursor(inflateStart(stream, this.contents));
    const type = tag.uint(4);
    const length = tag.uint(4);
    const element = inflate(stream, TAG_BYTES + length + paddingAfter(length), this.contents);
    return { type, bytes: element.subarray(TAG_BYTES) };
  }

  private matrixIn({ type, bytes }: Element): Cursor {
    if (type !== MATRIX_ELEMENT)
      throw this.contents.damaged(`an element of type ${type} stands in place of a variable`);
    return this.cursor(bytes);
  }

  private readHeader(matrix: Cursor): MatrixHeader {
    const flags = this.readWord(matrix);
    const matlabClass = flags & 0xff;
    const shape = matlabClass === OPAQUE_CLASS ? [] : this.readShape(matrix);
    return { name: nameIn(nextElement(matrix).bytes), matlabClass, flags, shape };
  }

  private readWord(matrix: Cursor): number {
    return this.cursor(nextElement(matrix).bytes).uint(4);
  }

  private readShape(matrix: Cursor): Shape {
    const lengths = this.cursor(nextElement(matrix).bytes);
    const axes = lengths.remaining / 4;
    if (axes > MAX_AXES) throw this.contents.damaged(`a variable claims ${axes} axes`);
    return Array.from({ length: axes }, () => lengths.uint(4));
  }

  private readValue(header: MatrixHeader, matrix: Cursor, depth: number): void {
    const { name, matlabClass, shape } = header;
    const type = NUMERIC_CLASSES[matlabClass];
    if (type !== undefined) this.contents.add(name, this.readArray(header, type, matrix));
    else if (matlabClass === STRUCT_CLASS && sizeOf(shape) === 1) this.readFields(name, matrix, depth + 1);
    else this.contents.passOver(name, OTHER_CLASSES[matlabClass] ?? 'an object');
  }

  private readFields(struct: string, matrix: Cursor, depth: number): void {
    if (depth > MAX_STRUCT_DEPTH) {
      throw this.contents.pastLimit(`nests structs deeper than the limit of ${MAX_STRUCT_DEPTH}.`);
    }
    const nameBytes = this.readWord(matrix);
    const names = this.cursor(nextElement(matrix).bytes, `the list of fields of "${struct}"`);
    while (names.remaining > 0) {
      const name = `${struct}/${nameIn(names.take(nameBytes))}`;
      const field = this.matrixIn(nextElement(matrix));
      if (field.remaining === 0) this.contents.add(name, { ...realArray([0, 0]), dtype: 'float64' });
      else this.readValue({ ...this.readHeader(field), name }, field, depth);
    }
  }

  private readArray(header: MatrixHeader, type: NumberType, matrix: Cursor): StoredArray {
    const { name, flags, shape } = header;
    requireShape(name, shape, this.contents);
    const re = this.readPart(header, matrix);
    if (!(flags & COMPLEX_FLAG)) {
      return { ...fromColumnMajor(realArray(shape, re)), dtype: flags & LOGICAL_FLAG ? 'bool' : type };
    }
    const im = this.readPart(header, matrix);
    const array = complexArray(shape);
    for (let i = 0; i < re.length; i++) {
      array.data[2 * i] = re[i];
      array.data[2 * i + 1] = im[i];
    }
    return { ...fromColumnMajor(array), dtype: type === 'float32' ? 'complex64' : 'complex128' };
  }

  /** The real or imaginary part. MATLAB stores each in the narrowest type that holds it, whatever the class. */
  private readPart({ name, shape }: MatrixHeader, matrix: Cursor): Float64Array {
    const element = nextElement(matrix);
    const type = NUMERIC_ELEMENTS[element.type];
    if (type === undefined || element.bytes.length !== sizeOf(shape) * widthOf(type)) {
      throw this.contents.damaged(`the values of "${name}" do not fill its shape ${formatShape(shape)}`);
    }
    return unpackNumbers(name, { type, order: matrix.order, bytes: element.bytes }, this.contents);
  }
}

function nameIn(bytes: Buffer): string {
  return bytes.toString('utf8', 0, MAX_NAME_BYTES).split('\0')[0];
}
