/** MATLAB's Level 5 MAT-file, uncompressed. Stacked items lie along the last axis, and texts in a cell array. */
import { permuteAxes, range, realArray, sizeOf, type Shape } from '../../core/arrays.js';
import { BeamrigError } from '../../core/errors.js';
import { bytesOf } from '../../core/samples.js';
import { OUTPUT_TYPES, textsOf, type Output, type OutputNumbers, type OutputTexts } from './output.js';

/** MATLAB's limit for one variable, less room for its header. */
export const MAX_MAT_VARIABLE_BYTES = 2 ** 31 - 1024;

const ELEMENT = { int8: 1, int32: 5, uint32: 6, matrix: 14, utf8: 16 };
const CLASS = { cell: 1, char: 4 };
const COMPLEX_FLAG = 0x800;
const STORAGE = {
  int32: { element: 5, flags: 12 },
  float64: { element: 9, flags: 6 },
  complex64: { element: 7, flags: 7 | COMPLEX_FLAG },
  complex128: { element: 9, flags: 6 | COMPLEX_FLAG },
};

export function* writeMat(outputs: Iterable<Output>): Generator<Uint8Array> {
  yield Buffer.from(`${'MATLAB 5.0 MAT-file, written by beamrig'.padEnd(124)}\x00\x01IM`, 'latin1');
  for (const output of outputs) yield* 'itemShape' in output ? numbersVariable(output) : textsVariable(output);
}

const words = (...values: readonly number[]): Uint8Array => bytesOf(Uint32Array.from(values));
const paddingAfter = (length: number): Buffer => Buffer.alloc(-length & 7);

function element(type: number, bytes: Uint8Array): Buffer {
  return Buffer.concat([words(type, bytes.length), bytes, paddingAfter(bytes.length)]);
}

/** All of a variable up to its values. */
function matrixStart(name: string, flags: number, shape: Shape, valueBytes: number): Buffer {
  if (valueBytes > MAX_MAT_VARIABLE_BYTES) {
    const problem = `"${name}" is larger than the 2 GiB that a MAT file allows a variable.`;
    throw new BeamrigError({ code: 'VARIABLE_TOO_LARGE', problem, cure: 'Export as .npz or .db.' });
  }
  const header = Buffer.concat([
    element(ELEMENT.uint32, words(flags, 0)),
    element(ELEMENT.int32, words(...shape, ...range(2 - shape.length).map(() => 1))),
    element(ELEMENT.int8, Buffer.from(name)),
  ]);
  return Buffer.concat([words(ELEMENT.matrix, header.length + valueBytes), header]);
}

/** All real parts come before all imaginary ones, so complex items are gone through twice. */
function* numbersVariable({ name, type, itemShape, count, items }: OutputNumbers): Generator<Uint8Array> {
  const { view, parts } = OUTPUT_TYPES[type];
  const shape = count === undefined ? itemShape : [...itemShape, count];
  const partBytes = sizeOf(shape) * view.BYTES_PER_ELEMENT;
  const padding = paddingAfter(partBytes);
  yield matrixStart(name, STORAGE[type].flags, shape, parts * (8 + partBytes + padding.length));

  const order = columnMajorOrder(itemShape);
  for (let part = 0; part < parts; part++) {
    yield words(STORAGE[type].element, partBytes);
    for (const item of items()) {
      const values = new view(order.length);
      for (let i = 0; i < order.length; i++) values[i] = item[parts * order[i] + part];
      yield bytesOf(values);
    }
    yield padding;
  }
}

/** For each column-major position, the row-major one. */
function columnMajorOrder(shape: Shape): Float64Array {
  const positions = realArray(shape).data.map((_, i) => i);
  return permuteAxes(realArray(shape, positions), range(shape.length).reverse()).data;
}

function charMatrix(name: string, text: string): Buffer {
  const values = element(ELEMENT.utf8, Buffer.from(text));
  const length = Buffer.byteLength(text) === text.length ? text.length : Array.from(text).length;
  return Buffer.concat([matrixStart(name, CLASS.char, [Math.min(length, 1), length], values.length), values]);
}

function* textsVariable(output: OutputTexts): Generator<Uint8Array> {
  const { name, count } = output;
  if (count !== undefined) {
    let cellBytes = 0;
    for (const text of textsOf(output)) cellBytes += charMatrix('', text).length;
    yield matrixStart(name, CLASS.cell, [count], cellBytes);
  }
  for (const text of textsOf(output)) yield charMatrix(count === undefined ? name : '', text);
}
