/** The plain files of a tar archive (POSIX.1-2001, ustar and pax), which is all that SigMF needs of one. */
import type { Contents } from './contents.js';
import { Cursor } from './cursor.js';
import { startsWith } from './reader.js';

const BLOCK_BYTES = 512;
/** Offsets in a header. */
const AT = { name: 0, mode: 100, size: 124, time: 136, checksum: 148, type: 156, magic: 257, prefix: 345 };

export function isTar(bytes: Buffer): boolean {
  return startsWith(bytes.subarray(AT.magic), 'ustar');
}

const paddingAfter = (length: number): number => (BLOCK_BYTES - (length % BLOCK_BYTES)) % BLOCK_BYTES;

/** The sum of a header's bytes, with the checksum's own taken as spaces. */
function checksumOf(header: Buffer): number {
  return header.reduce((sum, byte, i) => sum + (i >= AT.checksum && i < AT.type ? 0x20 : byte), 0);
}

function textAt(bytes: Buffer, offset: number, length: number): string {
  return bytes.toString('utf8', offset, offset + length).split('\0')[0];
}

/** By path. */
export function tarMembers(archive: Buffer, contents: Contents): Map<string, Buffer> {
  const cursor = new Cursor(archive, contents, 'the tar archive');
  const members = new Map<string, Buffer>();
  let longName: string | undefined;
  for (let header = cursor.take(BLOCK_BYTES); header.some(Boolean); header = cursor.take(BLOCK_BYTES)) {
    const size = parseInt(textAt(header, AT.size, 12), 8);
    if (!(size >= 0) || parseInt(textAt(header, AT.checksum, 8), 8) !== checksumOf(header)) {
      throw contents.damaged('a header in the tar archive is broken');
    }
    const bytes = cursor.take(size);
    cursor.skip(paddingAfter(size));
    const type = textAt(header, AT.type, 1);
    const path = [textAt(header, AT.prefix, 155), textAt(header, AT.name, 100)].filter(Boolean).join('/');
    if (type === '0' || type === '') members.set(longName ?? path, bytes);
    const text = (): string => textAt(bytes, 0, 16 * BLOCK_BYTES);
    longName = type === 'L' ? text() : type === 'x' ? /^\d+ path=(.*)$/m.exec(text())?.[1] : undefined;
  }
  return members;
}

export interface TarMember {
  /** At most 100 bytes. */
  readonly path: string;
  readonly size: number;
  readonly chunks: Iterable<Uint8Array>;
}

export function* writeTar(members: Iterable<TarMember>): Generator<Uint8Array> {
  for (const member of members) {
    yield headerOf(member);
    yield* member.chunks;
    yield Buffer.alloc(paddingAfter(member.size));
  }
  yield Buffer.alloc(2 * BLOCK_BYTES);
}

function headerOf({ path, size }: TarMember): Buffer {
  const octal = (value: number, digits: number): string => value.toString(8).padStart(digits, '0');
  const header = Buffer.alloc(BLOCK_BYTES);
  header.write(path, AT.name);
  header.write(octal(0o644, 7), AT.mode);
  if (size < 8 ** 11) {
    header.write(octal(size, 11), AT.size);
  } else {
    header[AT.size] = 0x80; // from 8 GiB on, the size is binary
    header.writeBigUInt64BE(BigInt(size), AT.size + 4);
  }
  header.write(octal(Math.floor(Date.now() / 1000), 11), AT.time);
  header.write('0', AT.type);
  header.write('ustar\x0000', AT.magic);
  header.write(`${octal(checksumOf(header), 6)}\0 `, AT.checksum);
  return header;
}
