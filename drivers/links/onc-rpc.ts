/** ONC RPC over TCP (RFC 5531) with XDR (RFC 4506), and the numbers of VXI-11, which is built on it. */

export const PORT_MAPPER = { program: 100_000, version: 2, getPort: 3, tcp: 6 } as const;
export const CORE = {
  program: 0x06_07_af,
  version: 1,
  createLink: 10,
  write: 11,
  read: 12,
  clear: 15,
  destroyLink: 23,
} as const;
export const FLAG = { end: 8, terminator: 128 } as const;
export const REASON = { count: 1, terminator: 2, end: 4 } as const;
export const ERROR = {
  noDevice: 3,
  badLink: 4,
  parameter: 5,
  unsupported: 8,
  noResources: 9,
  locked: 11,
  timeout: 15,
} as const;

export const MESSAGE = { call: 0, reply: 1 } as const;
export const RPC_VERSION = 2;
/** Credentials or a verifier of the flavour "none". */
export const NO_AUTH = [0, new Uint8Array()] as const;

const LAST_FRAGMENT = 2 ** 31;
const MAX_RECORD_BYTES = 1 << 24;

/** An unsigned word, or bytes that are led by their count. */
export type XdrValue = number | Uint8Array;

const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);

export function encodeRecord(values: readonly XdrValue[]): Buffer {
  const size = values.reduce<number>(
    (sum, value) => sum + 4 + (typeof value === 'number' ? 0 : padded(value.length)),
    0,
  );
  const record = Buffer.alloc(4 + size);
  let at = record.writeUInt32BE(LAST_FRAGMENT + size);
  for (const value of values) {
    at = record.writeUInt32BE(typeof value === 'number' ? value : value.length, at);
    if (typeof value === 'number') continue;
    record.set(value, at);
    at += padded(value.length);
  }
  return record;
}

/** Reads a record's values in order. It throws a `RangeError` at one that is not there. */
export class XdrReader {
  private at = 0;

  constructor(private readonly record: Buffer) {}

  word(): number {
    return this.record.readUInt32BE((this.at += 4) - 4);
  }

  words(count: number): number[] {
    return Array.from({ length: count }, () => this.word());
  }

  bytes(): Buffer {
    const length = this.word();
    const { at, record } = this;
    if (at + length > record.length) throw new RangeError('its record is cut short');
    this.at += padded(length);
    return record.subarray(at, at + length);
  }

  skipAuth(): void {
    this.word();
    this.bytes();
  }
}

/** Joins a stream's fragments into records. */
export class RecordDecoder {
  private unread = Buffer.alloc(0);
  private record = Buffer.alloc(0);

  /** @throws RangeError where the stream is of another protocol, which shows as an absurd length */
  push(bytes: Uint8Array): XdrReader[] {
    const records: XdrReader[] = [];
    this.unread = Buffer.concat([this.unread, bytes]);
    while (this.unread.length >= 4) {
      const mark = this.unread.readUInt32BE();
      const length = mark % LAST_FRAGMENT;
      if (this.record.length + length > MAX_RECORD_BYTES) throw new RangeError('it does not speak ONC RPC');
      if (this.unread.length < 4 + length) break;
      this.record = Buffer.concat([this.record, this.unread.subarray(4, 4 + length)]);
      this.unread = this.unread.subarray(4 + length);
      if (mark < LAST_FRAGMENT) continue;
      records.push(new XdrReader(this.record));
      this.record = Buffer.alloc(0);
    }
    return records;
  }
}
