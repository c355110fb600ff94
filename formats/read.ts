import { readFile, stat } from 'node:fs/promises';
import { codeOf, messageOf, type InputError } from '../core/errors.js';
import { Contents, type ArrayFile } from './contents.js';
import { formatBytes, MOST_FILE_BYTES } from './limits.js';
import { lookalikes } from './lookalikes.js';
import { mat5 } from './mat5.js';
import { npy } from './npy.js';
import { npz } from './npz.js';
import type { Reader } from './reader.js';
import { touchstone } from './touchstone.js';

export type { ArrayFile } from './contents.js';
export type { StoredArray } from './reader.js';

/** The first that recognises a file reads it. */
const readers: readonly Reader[] = [npy, npz, mat5, touchstone];

/** The numeric arrays of a file, by name. Its content tells the format, whatever its extension. */
export async function readArrays(path: string): Promise<ArrayFile> {
  return parseArrays(await loadFile(path), path);
}

/** `readArrays` for a file that is in memory already. */
export async function parseArrays(bytes: Buffer, path: string): Promise<ArrayFile> {
  const contents = new Contents(path);
  if (bytes.length === 0) throw contents.refusal('FILE_EMPTY', 'is empty.', 'Copy or save it again.');
  const reader = readers.find((candidate) => candidate.recognises(bytes, path));
  if (!reader) throw unknownFormat(bytes, contents);
  await reader.read(bytes, contents);
  return contents.finish();
}

function unknownFormat(bytes: Buffer, contents: Contents): InputError {
  const known = lookalikes.find(({ recognises }) => recognises(bytes));
  if (known) return contents.refusal('FORMAT_NOT_READ', `is ${known.kind}, which beamrig does not read.`, known.cure);
  const formats = readers.map(({ name }) => name).join(', ');
  return contents.refusal('FORMAT_NOT_READ', 'is in no format that beamrig reads.', `Save it as one of: ${formats}.`);
}

async function loadFile(path: string): Promise<Buffer> {
  const file = new Contents(path);
  const refuseAccess = (error: unknown): never => {
    if (codeOf(error) === 'ENOENT') throw file.refusal('FILE_NOT_FOUND', 'does not exist.', 'Check the path.');
    throw file.refusal(
      'FILE_UNREADABLE',
      `cannot be read (${messageOf(error)}).`,
      'Check the path and its permissions.',
    );
  };

  const status = await stat(path).catch(refuseAccess);
  if (status.isDirectory()) throw file.refusal('NOT_A_FILE', 'is a folder.', 'Name a file in it.');
  if (!status.isFile()) throw file.refusal('NOT_A_FILE', 'is a pipe or a device.', 'Save its data in a file first.');
  if (status.size > MOST_FILE_BYTES)
    throw file.pastLimit(`is larger than the limit of ${formatBytes(MOST_FILE_BYTES)}.`);
  return readFile(path).catch(refuseAccess);
}
