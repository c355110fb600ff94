import { access, constants, lstat, mkdtemp, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { BeamrigError, codeOf, InputError, messageOf } from '../../core/errors.js';

export async function writeChunks(
  path: string,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  const file = await open(path, 'wx');
  try {
    for await (const chunk of chunks) {
      signal?.throwIfAborted();
      await file.appendFile(chunk);
    }
    await file.sync();
  } finally {
    await file.close();
  }
}

/**
 * Makes a file whole or not at all. One that is there already stays, unless `overwrite` is set and the new one is done.
 *
 * @param write makes the file at the path that it is given
 */
export async function writeWhole(
  path: string,
  overwrite: boolean,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  await requireRoom(path, overwrite);
  const folder = await mkdtemp(join(dirname(path), '.beamrig-draft-')).catch(refusingFolderOf(path));
  try {
    const draft = join(folder, basename(path));
    await write(draft);
    await requireRoom(path, overwrite); // again, since writing may take minutes
    await rename(draft, path);
  } catch (cause) {
    if (!['ENOSPC', 'EDQUOT', 'EFBIG', 'EIO', 'SQLITE_FULL'].includes(codeOf(cause) ?? '')) throw cause;
    const problem = `Could not write ${path}: ${messageOf(cause)}.`;
    throw new BeamrigError({
      code: 'FILE_UNWRITABLE',
      problem,
      cure: 'Free some space, or choose another disk.',
      cause,
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

const refusingFolderOf =
  (path: string) =>
  (cause: unknown): never => {
    const problem = `Cannot write in the folder ${dirname(path)} (${codeOf(cause)}).`;
    throw new InputError({
      code: 'FILE_UNWRITABLE',
      problem,
      cure: 'Check that it exists, and that you may write to it.',
    });
  };

/** Refuses a path at which `writeWhole` would fail, so that no work is done in vain. */
export async function requireRoom(path: string, overwrite: boolean): Promise<void> {
  await access(dirname(path), constants.W_OK).catch(refusingFolderOf(path));
  const existing = await lstat(path).catch(() => undefined);
  if (!existing || (overwrite && !existing.isDirectory())) return;
  const cure = existing.isDirectory()
    ? 'It is a folder: name a file.'
    : 'Choose another name, or replace it with --force.';
  throw new InputError({ code: 'FILE_EXISTS', problem: `${path} exists already.`, cure });
}
