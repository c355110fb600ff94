import type { Shape } from '../core/arrays.js';
import type { StoredArray } from './array-file.js';
import type { Contents } from './contents.js';

/** One file format. */
export interface Reader {
  /** What users call it, such as `NumPy .npy`. */
  readonly name: string;
  /** Whether a file is of this format. Its path and settings are for formats that have no signature. */
  recognises(bytes: Buffer, contents: Contents): boolean;
  /** Adds the file's arrays to `contents`. It throws nothing but an `InputError`, whatever the bytes. */
  read(bytes: Buffer, contents: Contents): void | Promise<void>;
  /** Finds the file's only array from the file's first bytes and its size, where the array can be read in blocks. */
  locate?(head: Buffer, size: number, contents: Contents): ArrayOnDisk | undefined | Promise<ArrayOnDisk>;
}

/** An array of samples that has been found in a file, and not yet read. */
export interface ArrayOnDisk {
  readonly name: string;
  readonly shape: Shape;
  readonly timeAxis: number;
  /** What it takes in the file. */
  readonly bytes: number;
  /** The array, with only these samples along its time axis. */
  read(first: number, count: number, contents: Contents): StoredArray;
  /** Refuses it unless it has the checksum that the file gives. */
  verify?(): Promise<void>;
}

export function startsWith(bytes: Buffer, signature: string): boolean {
  return bytes.toString('latin1', 0, signature.length) === signature;
}
