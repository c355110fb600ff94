import { readFile, stat } from 'node:fs/promises';
import { codeOf, messageOf } from '../core/errors.js';
import { Contents } from './contents.js';
import { formatBytes, MAX_FILE_BYTES } from './limits.js';

export async function loadFile(path: string): Promise<Buffer> {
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
  if (status.size > MAX_FILE_BYTES) throw file.pastLimit(`is larger than the limit of ${formatBytes(MAX_FILE_BYTES)}.`);
  return readFile(path).catch(refuseAccess);
}
