/** An uncompressed zip64 archive, in one pass (PKWARE's APPNOTE, section 4.3). fflate's writer stops at 4 GiB. */
import { crc32 } from 'node:zlib';
import { inBlocks } from './output.js';

const VERSION = 45;
/** The checksum and sizes follow the data, and names are UTF-8. */
const FLAGS = 0x808;
const STORED = 0;
/** Midnight on 1 January 1980, so that equal contents give equal files. */
const DOS_TIME = 0x21_0000;
const SEE_ZIP64 = 0xffffffff;

export interface ZipMember {
  readonly name: string;
  readonly chunks: Iterable<Uint8Array>;
}

type Field = Buffer | string;

const u16 = (value: number): Buffer => Buffer.from(Uint16Array.of(value).buffer);
const u32 = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer);
const u64 = (value: number): Buffer => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const record = (...fields: Field[]): Buffer => Buffer.concat(fields.map((field) => Buffer.from(field)));
const zip64Extra = (...values: number[]): Buffer => record(u16(1), u16(8 * values.length), ...values.map(u64));

/** What a member's local header and its directory entry have in common. */
function description(name: string, crc: number, extra: Buffer): Buffer {
  const method = record(u16(VERSION), u16(FLAGS), u16(STORED), u32(DOS_TIME));
  return record(method, u32(crc), u32(SEE_ZIP64), u32(SEE_ZIP64), u16(Buffer.byteLength(name)), u16(extra.length));
}

export function* writeZip(members: Iterable<ZipMember>): Generator<Uint8Array> {
  const directory: Buffer[] = [];
  let offset = 0;
  for (const { name, chunks } of members) {
    const header = record('PK\x03\x04', description(name, 0, zip64Extra(0, 0)), name, zip64Extra(0, 0));
    yield header;
    let [crc, size] = [0, 0];
    for (const block of inBlocks(chunks)) {
      crc = crc32(block, crc);
      size += block.length;
      yield block;
    }
    const descriptor = record('PK\x07\x08', u32(crc), u64(size), u64(size));
    yield descriptor;

    const extra = zip64Extra(size, size, offset);
    const noCommentOrAttributes = Buffer.alloc(10);
    directory.push(
      record(
        'PK\x01\x02',
        u16(VERSION),
        description(name, crc, extra),
        noCommentOrAttributes,
        u32(SEE_ZIP64),
        name,
        extra,
      ),
    );
    offset += header.length + size + descriptor.length;
  }
  yield* directory;
  yield endRecords(
    directory.length,
    offset,
    directory.reduce((sum, { length }) => sum + length, 0),
  );
}

function endRecords(entries: number, start: number, length: number): Buffer {
  const body = record(u16(VERSION), u16(VERSION), u32(0), u32(0), ...[entries, entries, length, start].map(u64));
  const locator = record('PK\x06\x07', u32(0), u64(start + length), u32(1));
  const classic = record('PK\x05\x06', u32(0), Buffer.alloc(12, 0xff), u16(0));
  return record('PK\x06\x06', u64(body.length), body, locator, classic);
}
