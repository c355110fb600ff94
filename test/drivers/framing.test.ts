import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sceneCommands } from '../../drivers/native/commands.js';
import { encodeFrame, FrameDecoder, MAX_FRAME_BYTES } from '../../drivers/native/framing.js';
import { decodeMessage, encodeMessage } from '../../drivers/native/message.js';
import { ReplyParts } from '../../drivers/native/reply-parts.js';
import { deviceCommands } from './command-list.js';
import { bodyOf, crc32, frameOf } from './reference.js';

const junk = fc.uint8Array({ maxLength: 300, size: 'max' });
/** Runs of nonzero bytes, many of them near the length at which COBS must break one. */
const body = fc
  .array(fc.oneof(fc.nat(5), fc.integer({ min: 248, max: 258 })), { minLength: 1, maxLength: 4 })
  .map((runs) => Buffer.from(runs.map((run) => 'x'.repeat(run)).join('\0')));
const bodies = fc.array(
  fc.oneof(
    body,
    junk.map((bytes) => Buffer.from(bytes)),
  ),
  { minLength: 1, maxLength: 5 },
);

function decodeInPieces(stream, lengths) {
  const decoder = new FrameDecoder();
  const found = [];
  for (let at = 0, i = 0; at < stream.length; i++) {
    found.push(...decoder.push(stream.subarray(at, (at += lengths[i % lengths.length]))));
  }
  return found;
}

describe('frames', () => {
  it('are those of an independent implementation, whose CRC has the standard check value', () => {
    expect(crc32(Buffer.from('123456789'))).toBe(0xcbf43926);
    fc.assert(fc.property(bodies, ([bytes]) => frameOf(bytes).equals(encodeFrame(bytes))));
  });

  it('decode the same however their bytes are split or joined', () => {
    const lengths = fc.array(fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 2000 })), { minLength: 1 });
    fc.assert(
      fc.property(bodies, lengths, (sent, lengths) => {
        expect(decodeInPieces(Buffer.concat(sent.map(frameOf)), lengths)).toEqual(sent);
      }),
    );
  });

  it('are found again after junk, and after a frame with a flipped bit', () => {
    fc.assert(
      fc.property(junk, body, body, fc.nat(), (noise, lost, kept, bit) => {
        const damaged = frameOf(lost);
        damaged[1 + ((bit >> 3) % (damaged.length - 2))] ^= 1 << (bit & 7);
        const stream = Buffer.concat([noise, frameOf(kept), damaged, frameOf(kept)]);
        expect(decodeInPieces(stream, [7])).toEqual([kept, kept]);
      }),
    );
  });

  it('are dropped beyond the longest length, whole or in pieces, and counted as stray', () => {
    const long = encodeFrame(Buffer.alloc(MAX_FRAME_BYTES, 1));
    const stream = Buffer.concat([long, frameOf([1])]);
    expect(decodeInPieces(stream, [65_536])).toEqual([Buffer.of(1)]);
    const decoder = new FrameDecoder();
    expect(decoder.push(stream)).toEqual([Buffer.of(1)]);
    expect(decoder.strayBytes).toBe(long.length - 2);
  });
});

describe('messages', () => {
  const word = fc.integer({ min: 0, max: 0xffffffff });
  const message = fc.record({
    kind: fc.nat(255),
    command: fc.nat(255),
    session: word,
    id: word,
    clockMs: word,
    part: fc.nat(299),
    parts: fc.integer({ min: 300, max: 0xffff }),
    payload: junk.map((bytes) => Buffer.from(bytes)),
  });

  it('have the header of an independent implementation', () => {
    fc.assert(
      fc.property(message, (sent) => {
        expect(encodeMessage(sent)).toEqual(frameOf(bodyOf(sent)));
        expect(decodeMessage(bodyOf(sent))).toEqual({ ...sent });
      }),
    );
  });

  it('are refused if they are short, of another version, or a part beyond the last', () => {
    const sound = bodyOf({ command: 1 });
    expect(decodeMessage(sound.subarray(0, 18))).toBeUndefined();
    expect(decodeMessage(Buffer.from([2, ...sound.subarray(1)]))).toBeUndefined();
    expect(decodeMessage(bodyOf({ command: 1, part: 1 }))).toBeUndefined();
  });

  it('join into one reply from parts in any order, with repeats and with parts of another reply', () => {
    fc.assert(
      fc.property(fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }), (order) => {
        const parts = new ReplyParts();
        const add = (part, count = 4, byte = part) =>
          parts.add({ kind: 1, part, parts: count, payload: Buffer.of(byte) });
        for (const part of order.slice(0, 3)) expect([add(part), add(part), add(order[3], 9, 99)]).toEqual(Array(3));
        expect(add(order[3]).payload).toEqual(Buffer.of(0, 1, 2, 3));
      }),
    );
  });
});

describe('payloads', () => {
  const all = [...deviceCommands, ...Object.values(sceneCommands)];
  const claims = fc.constantFrom(0, 1, 2, 255);
  const hostile = fc.oneof(
    junk,
    fc.array(claims, { maxLength: 40, size: 'max' }).map((bytes) => Uint8Array.from(bytes)),
    fc.json().map((json) => Buffer.from(json)),
    fc.constant(Buffer.from('{"shape":[400000000],"re":[],"im":[]}')),
  );
  const size = (value) =>
    typeof value === 'object' && value !== null
      ? (value.byteLength ?? Object.values(value).reduce((sum, inner) => sum + size(inner), 1))
      : 1;

  it.each(all)('of $name decode to an error or to a value in proportion to their size', ({ request, reply }) => {
    fc.assert(
      fc.property(hostile, fc.constantFrom(request, reply), (bytes, codec) => {
        let value;
        try {
          value = codec.decode(bytes);
        } catch (error) {
          return error instanceof RangeError || error instanceof SyntaxError;
        }
        return size(value) <= 16 * (bytes.length + 1);
      }),
    );
  });
});
