import type { NumericArray } from '../core/arrays.js';
import type { Contents } from './contents.js';

/** An array in double precision and row-major order, whatever it was on disk. */
export type StoredArray = NumericArray & {
  /** NumPy's name for what the file holds, such as `complex64` or `int16`. */
  readonly dtype: string;
  /** These two only where the format records them. */
  readonly carrierHz?: number;
  readonly sampleRateHz?: number;
};

/** One file format. */
export interface Reader {
  /** What users call it, such as `NumPy .npy`. */
  readonly name: string;
  /** Whether a file is of this format. Its path and settings are for formats that have no signature. */
  recognises(bytes: Buffer, contents: Contents): boolean;
  /** Adds the file's arrays to `contents`. It throws nothing but an `InputError`, whatever the bytes. */
  read(bytes: Buffer, contents: Contents): void | Promise<void>;
}

export function startsWith(bytes: Buffer, signature: string): boolean {
  return bytes.toString('latin1', 0, signature.length) === signature;
}
