/** NumPy's .npz. Stacked items lie along the first axis, and nothing is pickled. */
import type { Shape } from '../../core/arrays.js';
import { bytesOf } from '../../core/samples.js';
import { OUTPUT_TYPES, textsOf, type Output, type OutputNumbers, type OutputTexts } from './output.js';
import { writeZip, type ZipMember } from './zip.js';

const TYPE_CODES = { int32: '<i4', float64: '<f8', complex64: '<c8', complex128: '<c16' };
const PREAMBLE_BYTES = 10;
const ALIGNMENT = 64;

export function writeNpz(outputs: Iterable<Output>): Generator<Uint8Array> {
  return writeZip(membersOf(outputs));
}

function* membersOf(outputs: Iterable<Output>): Generator<ZipMember> {
  for (const output of outputs) {
    yield { name: `${output.name}.npy`, chunks: 'itemShape' in output ? numbersNpy(output) : textsNpy(output) };
  }
}

function header(typeCode: string, { count }: Output, itemShape: Shape = []): Buffer {
  const shape = (count === undefined ? itemShape : [count, ...itemShape]).map((length) => `${length},`).join('');
  const literal = `{'descr': '${typeCode}', 'fortran_order': False, 'shape': (${shape}), }`;
  const length = ALIGNMENT * Math.ceil((PREAMBLE_BYTES + literal.length + 1) / ALIGNMENT) - PREAMBLE_BYTES;
  const bytes = Buffer.from(`\x93NUMPY\x01\0\0\0${literal.padEnd(length - 1)}\n`, 'latin1');
  bytes.writeUInt16LE(length, PREAMBLE_BYTES - 2);
  return bytes;
}

function* numbersNpy(output: OutputNumbers): Generator<Uint8Array> {
  const { view } = OUTPUT_TYPES[output.type];
  yield header(TYPE_CODES[output.type], output, output.itemShape);
  for (const item of output.items()) yield bytesOf(item instanceof view ? item : new view(item));
}

/** NumPy pads all texts to the longest. JSON, which is long, takes one byte a character, and other text four. */
function* textsNpy(output: OutputTexts): Generator<Uint8Array> {
  let longest = 1;
  for (const text of textsOf(output)) longest = Math.max(longest, text.length);
  yield header(`${output.type === 'json' ? '|S' : '<U'}${longest}`, output);
  for (const text of textsOf(output)) {
    if (output.type === 'json') {
      yield Buffer.from(text.padEnd(longest, '\0'), 'latin1');
    } else {
      const codes = new Uint32Array(longest);
      codes.set(Array.from(text, (character) => character.codePointAt(0) ?? 0));
      yield bytesOf(codes);
    }
  }
}
