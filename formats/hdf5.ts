/** HDF5 as h5py writes it, and with the axes reversed as Octave does, and MATLAB's `-v7.3` behind a 512-byte header. */
import type { Dataset, Entity, Group, Metadata } from 'h5wasm';
import { formatShape, realArray, sizeOf, type NumericArray } from '../core/arrays.js';
import { InputError, messageOf } from '../core/errors.js';
import type { StoredArray } from './array-file.js';
import type { Contents } from './contents.js';
import { MAX_STRUCT_DEPTH } from './limits.js';
import { fromColumnMajor, isNumberType, requireShape, unpackNumbers, widthOf, type NumberType } from './numbers.js';
import { startsWith, type Reader } from './reader.js';

type Library = typeof import('h5wasm');

/** In the library's own file system, which is in memory, so a link in the file reaches nothing else. */
const IN_MEMORY = '/recording';
const INTEGER_CLASS = 0;
const FLOAT_CLASS = 1;

const NUMERIC_CLASSES = /^(double|single|logical|u?int\d+)$/;
const OTHER_CLASSES = new Map(Object.entries({ char: 'text', cell: 'a cell array', function_handle: 'a function' }));
const OCTAVE_NUMBERS = /^(bool|((float|complex|bool|u?int\d+) )*(scalar|matrix))$/;

const isMat73 = (bytes: Buffer): boolean => startsWith(bytes.subarray(124), '\x00\x02IM');

export const hdf5: Reader = {
  name: 'MATLAB .mat -v7.3, HDF5',
  recognises: (bytes) => isMat73(bytes) || startsWith(bytes, '\x89HDF'),
  async read(bytes, contents) {
    const library = await import('h5wasm');
    const { FS } = await library.ready;
    library.Module.activate_throwing_error_handler();
    FS.writeFile(IN_MEMORY, bytes);
    let file: InstanceType<Library['File']> | undefined;
    try {
      file = new library.File(IN_MEMORY, 'r');
      new Walk(library, isMat73(bytes), contents).readGroup(file, []);
    } catch (error) {
      if (error instanceof InputError) throw error;
      // The library gives a stack of causes, the deepest last.
      const causes = [...messageOf(error).matchAll(/ in \w+\(\): (.*)/g)].map((match) => match[1]);
      throw contents.damaged(`its HDF5 cannot be read (${causes.at(-1) ?? messageOf(error)})`);
    } finally {
      file?.close();
      FS.unlink(IN_MEMORY);
    }
  },
};

function numberTypeOf({ type, signed, size }: Metadata): NumberType | undefined {
  const name = `${type === FLOAT_CLASS ? 'float' : signed ? 'int' : 'uint'}${8 * size}`;
  return (type === FLOAT_CLASS || type === INTEGER_CLASS) && isNumberType(name) ? name : undefined;
}

/** The real part of a complex type, which is a compound of two like numbers. */
function complexPartOf({ compound_type: compound, size }: Metadata): Metadata | undefined {
  const members = compound?.members ?? [];
  if (!/^(real,imag|r,i|re,im)$/.test(members.map(({ name }) => name).join())) return undefined;
  const [re, im] = members;
  const packed = re.offset === 0 && im.offset === re.size && size === 2 * re.size;
  return packed && numberTypeOf(re) === numberTypeOf(im) ? re : undefined;
}

class Walk {
  constructor(
    private readonly library: Library,
    private readonly matlab: boolean,
    private readonly contents: Contents,
  ) {}

  readGroup(group: Group, path: readonly string[]): void {
    if (path.length > MAX_STRUCT_DEPTH) {
      throw this.contents.pastLimit(`nests structs deeper than the limit of ${MAX_STRUCT_DEPTH}.`);
    }
    this.contents.countMember();
    // Names such as #refs# are MATLAB's own store for cells and objects.
    for (const key of group.keys().filter((name) => !(this.matlab && name.startsWith('#')))) {
      this.readMember(group.get(key), [...path, key]);
    }
  }

  private readMember(member: Entity | null, path: readonly string[]): void {
    const { Dataset, Group } = this.library;
    const name = path.join('/');
    if (!(member instanceof Dataset || member instanceof Group)) return this.contents.passOver(name, 'a link');
    const { attrs } = member;
    if (member instanceof Group && 'OCTAVE_NEW_FORMAT' in attrs) return this.readOctaveVariable(member, path);
    const value = 'MATLAB_class' in attrs ? attrs.MATLAB_class.value : undefined;
    const matlabClass = typeof value === 'string' ? value : undefined;
    if ('MATLAB_sparse' in attrs) return this.contents.passOver(name, 'a sparse matrix');
    if (matlabClass !== undefined && matlabClass !== 'struct' && !NUMERIC_CLASSES.test(matlabClass)) {
      return this.contents.passOver(name, OTHER_CLASSES.get(matlabClass) ?? 'an object');
    }
    if (member instanceof Group) return this.readGroup(member, path);

    const array = matlabClass === 'struct' ? undefined : this.readArray(name, member, this.matlab);
    if (!array) this.contents.passOver(name, 'no plain array');
    else if ('MATLAB_empty' in attrs) this.contents.add(name, this.emptyArray(name, array));
    else this.contents.add(name, matlabClass === 'logical' ? { ...array, dtype: 'bool' } : array);
  }

  /** A group of two members: `type`, in words, and `value`. */
  private readOctaveVariable(group: Group, path: readonly string[]): void {
    const { Dataset, Group } = this.library;
    const name = path.join('/');
    const [described, value] = [group.get('type'), group.get('value')];
    const words = described instanceof Dataset ? described.value : undefined;
    const type = typeof words === 'string' ? words : 'unknown';
    if (type === 'scalar struct' && value instanceof Group) return this.readGroup(value, path);
    if (!(value instanceof Dataset && OCTAVE_NUMBERS.test(type)))
      return this.contents.passOver(name, `Octave's ${type}`);
    const array = this.readArray(name, value, true);
    if (!array) this.contents.passOver(name, 'no plain array');
    else this.contents.add(name, 'OCTAVE_EMPTY_MATRIX' in value.attrs ? this.emptyArray(name, array) : array);
  }

  /** MATLAB and Octave store an empty array's shape in place of its values. */
  private emptyArray(name: string, { data }: NumericArray): StoredArray {
    const shape = Array.from(data, Math.abs);
    requireShape(name, shape, this.contents);
    if (sizeOf(shape) !== 0) throw this.contents.damaged(`the empty "${name}" claims the shape ${formatShape(shape)}`);
    return { ...realArray(shape), dtype: 'float64' };
  }

  private readArray(name: string, dataset: Dataset, columnMajor: boolean): StoredArray | undefined {
    const { metadata } = dataset;
    const complexPart = complexPartOf(metadata);
    const part = complexPart ?? metadata;
    const type = numberTypeOf(part);
    const { shape } = metadata;
    if (!type || !shape) return undefined;
    requireShape(name, shape, this.contents);
    const bytes = this.rawBytes(name, dataset, sizeOf(shape) * metadata.size);
    const data = unpackNumbers(name, { type, order: part.littleEndian ? 'little' : 'big', bytes }, this.contents);
    const array: NumericArray = { kind: complexPart ? 'complex' : 'real', shape, data };
    const complexType = type.startsWith('float') && widthOf(type) < 8 ? 'complex64' : 'complex128';
    return {
      ...(columnMajor ? fromColumnMajor({ ...array, shape: shape.toReversed() }) : array),
      dtype: complexPart ? complexType : type,
    };
  }

  /** `dataset.value` would make a JavaScript list of each complex number. */
  private rawBytes(name: string, dataset: Dataset, length: number): Buffer {
    const { Module } = this.library;
    this.contents.reserve(length);
    const address = length < 2 ** 31 ? Module._malloc(Math.max(length, 1)) : 0;
    if (address === 0)
      throw this.contents.pastLimit(`holds "${name}", which is past the HDF5 limit of 2 GiB an array.`);
    try {
      Module.get_dataset_data(dataset.file_id, dataset.path, null, null, null, BigInt(address));
      return Buffer.from(Module.HEAPU8.subarray(address, address + length));
    } finally {
      Module._free(address);
    }
  }
}
