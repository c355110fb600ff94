import { constants, inflateRawSync, inflateSync } from 'node:zlib';
import { codeOf, messageOf } from '../core/errors.js';
import type { Contents } from './contents.js';

/** Enough of a stream to get past its code tables. It unpacks to about a megabyte at the most. */
const PEEK_BYTES = 1024;

const INFLATERS = { zlib: inflateSync, raw: inflateRawSync };

/** A deflate stream inside a file. */
export interface Deflated {
  /** What it is, for the error: `the member "iq.npy"`. */
  readonly part: string;
  readonly framing: keyof typeof INFLATERS;
  readonly bytes: Buffer;
}

/** Decompresses a stream, and stops as soon as it outgrows the size that the file declared for it. */
export function inflate({ part, framing, bytes }: Deflated, declaredBytes: number, contents: Contents): Buffer {
  contents.reserve(declaredBytes);
  return orRefuse(part, contents, () => INFLATERS[framing](bytes, { maxOutputLength: Math.max(declaredBytes, 1) }));
}

/** The first bytes only, for a stream that declares its size inside itself. */
export function inflateStart({ part, framing, bytes }: Deflated, contents: Contents): Buffer {
  const start = bytes.subarray(0, PEEK_BYTES);
  return orRefuse(part, contents, () => INFLATERS[framing](start, { finishFlush: constants.Z_SYNC_FLUSH }));
}

function orRefuse(part: string, contents: Contents, decompress: () => Buffer): Buffer {
  try {
    return decompress();
  } catch (error) {
    const cause = codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? 'it is larger than declared' : messageOf(error);
    throw contents.damaged(`${part} cannot be decompressed (${cause})`);
  }
}
