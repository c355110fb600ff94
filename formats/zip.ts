/**
 * The members of a zip archive, zip64 included (PKWARE's APPNOTE, section 4.3).
 * fflate's reader checks no CRC, so it would hand back a damaged recording as a good one.
 */
import { crc32 } from 'node:zlib';
import type { Contents } from './contents.js';
import { Cursor } from './cursor.js';
import { inflate } from './inflate.js';
import { startsWith } from './reader.js';

const DIRECTORY = 'the zip directory';
const LOCAL_HEADER = 'PK\x03\x04';
const DIRECTORY_ENTRY = 'PK\x01\x02';
const DIRECTORY_END = 'PK\x05\x06';
const ZIP64_LOCATOR = 'PK\x06\x07';
const DIRECTORY_END_BYTES = 22;
const ZIP64_LOCATOR_BYTES = 20;
const ZIP64_EXTRA_ID = 1;
const SEE_ZIP64 = 0xffffffff;
const ENCRYPTED = 1;
const STORED = 0;
const DEFLATED = 8;

interface ZipEntry {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly packedBytes: number;
  readonly unpackedBytes: number;
  readonly offset: number;
}

export function isZip(bytes: Buffer): boolean {
  return startsWith(bytes, LOCAL_HEADER) || startsWith(bytes, DIRECTORY_END);
}

export function* zipEntries(archive: Buffer, contents: Contents): Generator<ZipEntry> {
  const directory = new Cursor(findDirectory(archive, contents), contents, DIRECTORY);
  for (let packedBytes = 0; directory.remaining > 0;) {
    const entry = readEntry(directory, contents);
    packedBytes += entry.packedBytes;
    if (packedBytes > archive.length) throw contents.damaged('its members claim more bytes than it has');
    yield entry;
  }
}

function findDirectory(archive: Buffer, contents: Contents): Buffer {
  const at = (offset: number): Cursor => new Cursor(archive, contents, DIRECTORY).skip(offset);
  const end = archive.lastIndexOf(DIRECTORY_END, -DIRECTORY_END_BYTES, 'latin1');
  if (end < 0) throw contents.damaged(`${DIRECTORY} at its end is missing`);

  const locator = end - ZIP64_LOCATOR_BYTES;
  const zip64 = locator >= 0 && startsWith(archive.subarray(locator), ZIP64_LOCATOR);
  const extent = zip64 ? at(at(locator + 8).uint(8) + 40) : at(end + 12);
  const [length, start] = [extent.uint(zip64 ? 8 : 4), extent.uint(zip64 ? 8 : 4)];
  return at(start).take(length);
}

function readEntry(directory: Cursor, contents: Contents): ZipEntry {
  if (!startsWith(directory.take(8), DIRECTORY_ENTRY)) throw contents.damaged(`${DIRECTORY} has a broken entry`);
  const flags = directory.uint(2);
  const method = directory.uint(2);
  const crc = directory.skip(4).uint(4);
  const packed = directory.uint(4);
  const unpacked = directory.uint(4);
  const nameBytes = directory.uint(2);
  const extraBytes = directory.uint(2);
  const commentBytes = directory.uint(2);
  const start = directory.skip(8).uint(4);
  const name = directory.take(nameBytes).toString();
  const wide = zip64Field(new Cursor(directory.take(extraBytes), contents, `the zip entry of "${name}"`));
  directory.skip(commentBytes);
  const [unpackedBytes, packedBytes, offset] = [unpacked, packed, start].map((value) =>
    value === SEE_ZIP64 ? wide.uint(8) : value,
  );
  return { name, flags, method, crc, packedBytes, unpackedBytes, offset };
}

/** Moves on to the 64-bit values among an entry's extra fields, or past them all. */
function zip64Field(extras: Cursor): Cursor {
  while (extras.remaining >= 4) {
    const id = extras.uint(2);
    const length = extras.uint(2);
    if (id === ZIP64_EXTRA_ID) break;
    extras.skip(length);
  }
  return extras;
}

export function extract(archive: Buffer, entry: ZipEntry, contents: Contents): Buffer {
  const { name, flags, method, crc, packedBytes, unpackedBytes, offset } = entry;
  if (flags & ENCRYPTED || (method !== STORED && method !== DEFLATED)) {
    const problem = `holds "${name}" encrypted, or compressed by another method than deflate.`;
    throw contents.refusal('FORMAT_NOT_READ', problem, 'Save it with numpy.savez or numpy.savez_compressed.');
  }
  const part = `the member "${name}"`;
  const cursor = new Cursor(archive, contents, part).skip(offset + 26);
  const nameAndExtraBytes = cursor.uint(2) + cursor.uint(2);
  const packed = cursor.skip(nameAndExtraBytes).take(packedBytes);
  const bytes = method === STORED ? packed : inflate({ part, framing: 'raw', bytes: packed }, unpackedBytes, contents);
  if (crc32(bytes) !== crc) throw contents.damaged(`${part} fails its checksum`);
  return bytes;
}
