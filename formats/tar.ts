/** The plain files of a tar archive, which is all that SigMF needs of one. */
import { messageOf } from '../core/errors.js';
import type { Contents } from './contents.js';
import { startsWith } from './reader.js';

const TAR_BLOCK_BYTES = 512;
const MAGIC_OFFSET = 257;

export function isTar(bytes: Buffer): boolean {
  return startsWith(bytes.subarray(MAGIC_OFFSET), 'ustar');
}

/** By path. */
export async function tarMembers(archive: Buffer, contents: Contents): Promise<Map<string, Buffer>> {
  // The library takes an archive that is cut between two members for a whole one.
  if (archive.subarray(-TAR_BLOCK_BYTES).some(Boolean)) throw contents.damaged('the tar archive has no closing block');
  const { default: tar } = await import('tar-stream');
  const members = new Map<string, Buffer>();
  await new Promise<void>((resolve, reject) => {
    const extract = tar.extract();
    const refuse = (error: unknown): void =>
      reject(contents.damaged(`the tar archive is broken (${messageOf(error)})`));
    extract.on('error', refuse).on('finish', resolve);
    extract.on('entry', ({ name, type }, entry, next) => {
      const parts: Buffer[] = [];
      entry.on('error', refuse).on('data', (part) => void parts.push(part as Buffer));
      entry.on('end', () => {
        if (type === 'file') members.set(name, parts.length === 1 ? parts[0] : Buffer.concat(parts));
        next();
      });
    });
    extract.end(archive);
  });
  return members;
}
