/** Frames on a byte stream: a zero, then the body and its CRC-32 stuffed by COBS so that they hold no zero, then a zero. */
import { crc32 } from 'node:zlib';

export const MAX_FRAME_BYTES = 1 << 21;
const CRC_BYTES = 4;
const LONGEST_RUN = 254;
/** Up to here, looking at each byte is quicker than a call of `indexOf`. */
const NEAR_BYTES = 12;
const NO_BYTES = new Uint8Array();

/** The index of the next zero, or the length if there is none. */
function nextZero(bytes: Uint8Array, from: number): number {
  const near = Math.min(from + NEAR_BYTES, bytes.length);
  for (let at = from; at < near; at++) if (bytes[at] === 0) return at;
  const found = near < bytes.length ? bytes.indexOf(0, near) : -1;
  return found < 0 ? bytes.length : found;
}

/** The frame whose body is `head` followed by `tail`. */
export function encodeFrame(head: Uint8Array, tail: Uint8Array = NO_BYTES): Uint8Array {
  const bodyBytes = head.length + tail.length;
  const start = 2 + Math.floor((bodyBytes + CRC_BYTES) / LONGEST_RUN);
  const frame = Buffer.allocUnsafe(start + bodyBytes + CRC_BYTES + 1);
  frame.set(head, start);
  frame.set(tail, start + head.length);
  frame.writeUInt32LE(crc32(frame.subarray(start, start + bodyBytes)), start + bodyBytes);
  frame[frame.length - 1] = 0;
  return stuff(frame, start);
}

/**
 * Each run of nonzero bytes is led by its length plus one, which takes the place of the zero before it. So bytes move
 * only where a run is too long and needs one more lead, and then towards the room before `start`.
 */
function stuff(frame: Buffer, start: number): Buffer {
  const last = frame.length - 1;
  let lead = start - 1;
  let unmoved = lead;
  let end = 1;
  while (lead < last) {
    // Small numbers, and the codes of a DFT beam, have a zero in every other byte.
    const zero = frame[lead + 1] === 0 ? lead + 1 : frame[lead + 2] === 0 ? lead + 2 : nextZero(frame, lead + 3);
    for (; zero - lead > LONGEST_RUN; unmoved = lead += LONGEST_RUN) {
      frame[lead] = LONGEST_RUN + 1;
      frame.copyWithin(end, unmoved, lead + LONGEST_RUN + 1);
      end += lead + LONGEST_RUN + 1 - unmoved;
    }
    frame[lead] = zero - lead;
    lead = zero;
  }
  frame[0] = 0;
  return end === unmoved ? frame : frame.copyWithin(end, unmoved).subarray(0, end + frame.length - unmoved);
}

/** Undoes `stuff` in place, for the bytes from `start` to `stop`. Gives the body, if the frame is sound. */
function unstuff(bytes: Buffer, start: number, stop: number): Buffer | undefined {
  const first = start + 1;
  let unmoved = first;
  let end = first;
  let lead = start;
  for (let afterLongest = false; lead < stop;) {
    const step = bytes[lead];
    bytes[lead] = 0;
    if (afterLongest) {
      bytes.copyWithin(end, unmoved, lead);
      end += lead - unmoved;
      unmoved = lead + 1;
    }
    afterLongest = step > LONGEST_RUN;
    lead += step;
  }
  if (end < unmoved) bytes.copyWithin(end, unmoved, stop);
  const bodyEnd = end + stop - unmoved - CRC_BYTES;
  if (lead > stop || bodyEnd < first) return undefined;
  const body = bytes.subarray(first, bodyEnd);
  return crc32(body) === bytes.readUInt32LE(bodyEnd) ? body : undefined;
}

/** Cuts frames out of a stream, however its bytes are split. Junk costs no more than the frame that it damages. */
export class FrameDecoder {
  private discardedBytes = 0;
  private pieces: Uint8Array[] = [];
  private pendingBytes = 0;

  /** The bodies of the frames that these bytes complete. */
  push(received: Uint8Array): Buffer[] {
    const bytes = Buffer.allocUnsafe(received.length); // a copy, to unstuff and to keep
    bytes.set(received);
    const bodies: Buffer[] = [];
    for (let start = 0, end; start < bytes.length; start = end + 1) {
      end = nextZero(bytes, start);
      this.pendingBytes += end - start;
      if (end === bytes.length) {
        if (this.pendingBytes <= MAX_FRAME_BYTES) this.pieces.push(bytes.subarray(start));
      } else if (this.pendingBytes > 0) {
        const body = this.complete(bytes, start, end);
        if (body) bodies.push(body);
        else this.discardedBytes += this.pendingBytes;
        this.pendingBytes = 0;
      }
    }
    return bodies;
  }

  /** Bytes so far that are part of no sound frame. They suggest a wrong baud rate or a wrong device. */
  get strayBytes(): number {
    return this.discardedBytes + this.pendingBytes;
  }

  private complete(bytes: Buffer, start: number, end: number): Buffer | undefined {
    const isTooLong = this.pendingBytes > MAX_FRAME_BYTES;
    if (this.pieces.length === 0) return isTooLong ? undefined : unstuff(bytes, start, end);
    const pieces = [...this.pieces.splice(0), bytes.subarray(start, end)];
    return isTooLong ? undefined : unstuff(Buffer.concat(pieces), 0, this.pendingBytes);
  }
}
