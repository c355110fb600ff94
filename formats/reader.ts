import type { Contents } from './contents.js';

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
