/** Frames on a byte stream: a zero, then the body and its CRC-32 stuffed by COBS so that they hold no zero, then a zero. */
import { crc32 } from 'node:zlib';

export const MOST_FRAME_BYTES = 1 << 21;
const CRC_BYTES = 4;
const LONGEST_RUN = 254;

export function encodeFrame(body: Uint8Array): Uint8Array {
  const plain = Buffer.allocUnsafe(body.length + CRC_BYTES);
  plain.set(body);
  plain.writeUInt32LE(crc32(body), body.length);

  // Each run of nonzero bytes is led by its length plus one, which stands in for the zero that ended it.
  const frame = Buffer.allocUnsafe(plain.length + Math.ceil(plain.length / LONGEST_RUN) + 4);
  let lead = 1;
  let end = 2;
  for (let i = 0; i < plain.length; i++) {
    if (plain[i] !== 0) frame[end++] = plain[i];
    if (plain[i] === 0 || end - lead > LONGEST_RUN) {
      frame[lead] = end - lead;
      lead = end++;
    }
  }
  frame[lead] = end - lead;
  frame[0] = frame[end] = 0;
  return frame.subarray(0, end + 1);
}

function unstuff(stuffed: Uint8Array): Buffer | undefined {
  const plain = Buffer.allocUnsafe(stuffed.length);
  let end = 0;
  for (let at = 0; at < stuffed.length;) {
    const run = stuffed[at++] - 1;
    if (at + run > stuffed.length) return undefined;
    for (let i = 0; i < run; i++) plain[end++] = stuffed[at++];
    if (run < LONGEST_RUN && at < stuffed.length) plain[end++] = 0;
  }
  if (end < CRC_BYTES) return undefined;
  const body = plain.subarray(0, end - CRC_BYTES);
  return crc32(body) === plain.readUInt32LE(body.length) ? body : undefined;
}

/** Cuts frames out of a stream, however its bytes are split. Junk costs no more than the frame that it damages. */
export class FrameDecoder {
  private discardedBytes = 0;
  private pieces: Uint8Array[] = [];
  private pendingBytes = 0;

  /** The bodies of the frames that these bytes complete. */
  push(bytes: Uint8Array): Buffer[] {
    const bodies: Buffer[] = [];
    let start = 0;
    for (let end = bytes.indexOf(0); end >= 0; start = end + 1, end = bytes.indexOf(0, start)) {
      const last = bytes.subarray(start, end);
      const length = this.pendingBytes + last.length;
      if (length === 0) continue;
      const body = length > MOST_FRAME_BYTES ? undefined : unstuff(Buffer.concat([...this.pieces, last]));
      if (body) bodies.push(body);
      else this.discardedBytes += length;
      this.pieces = [];
      this.pendingBytes = 0;
    }
    if (start < bytes.length) {
      this.pendingBytes += bytes.length - start;
      if (this.pendingBytes <= MOST_FRAME_BYTES) this.pieces.push(Buffer.from(bytes.subarray(start)));
    }
    return bodies;
  }

  /** Bytes so far that are part of no sound frame. They suggest a wrong baud rate or a wrong device. */
  get strayBytes(): number {
    return this.discardedBytes + this.pendingBytes;
  }
}
