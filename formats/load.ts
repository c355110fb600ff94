import { createHash } from 'node:crypto';
import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { codeOf, messageOf } from '../core/errors.js';
import { Contents } from './contents.js';
import { formatBytes, MAX_FILE_BYTES } from './limits.js';

/** Some bytes of a file, by their place. */
export interface Span {
  readonly start: number;
  readonly length: number;
}

export const lengthOf = (spans: readonly Span[]): number => spans.reduce((sum, { length }) => sum + length, 0);

/** Without a copy. Public types say Uint8Array, so that a user's program compiles without Node's types. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export async function loadFile(path: string): Promise<Buffer> {
  if ((await fileSize(path)) > MAX_FILE_BYTES) {
    throw new Contents(path).pastLimit(`is larger than the limit of ${formatBytes(MAX_FILE_BYTES)}.`);
  }
  return readFile(path).catch((error) => refuseAccess(path, error));
}

/** In bytes. Anything but a plain file is refused. */
export async function fileSize(path: string): Promise<number> {
  const file = new Contents(path);
  const status = await stat(path).catch((error) => refuseAccess(path, error));
  if (status.isDirectory()) throw file.refusal('NOT_A_FILE', 'is a folder.', 'Name a file in it.');
  if (!status.isFile()) throw file.refusal('NOT_A_FILE', 'is a pipe or a device.', 'Save its data in a file first.');
  return status.size;
}

/** The spans, one after another. */
export function loadSpans(path: string, spans: readonly Span[]): Buffer {
  const bytes = Buffer.allocUnsafe(lengthOf(spans));
  let [descriptor, filled]: [number | undefined, number] = [undefined, 0];
  try {
    descriptor = openSync(path, 'r');
    for (const { start, length } of spans) filled += readSync(descriptor, bytes, filled, length, start);
  } catch (error) {
    refuseAccess(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (filled < bytes.length) throw new Contents(path).damaged('it became shorter while it was being read');
  return bytes;
}

/** In hexadecimal digits. */
export async function hashFile(path: string, algorithm: 'sha256' | 'sha512'): Promise<string> {
  const hash = createHash(algorithm);
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk as Buffer);
  } catch (error) {
    refuseAccess(path, error);
  }
  return hash.digest('hex');
}

function refuseAccess(path: string, error: unknown): never {
  const file = new Contents(path);
  if (codeOf(error) === 'ENOENT') throw file.refusal('FILE_NOT_FOUND', 'does not exist.', 'Check the path.');
  throw file.refusal('FILE_UNREADABLE', `cannot be read (${messageOf(error)}).`, 'Check the path and its permissions.');
}
