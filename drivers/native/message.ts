/** The header that every frame's body starts with. docs/protocol.md is its specification. */
import { encodeFrame } from './framing.js';

export const PROTOCOL_VERSION = 1;
/** Of all the parts of a reply together. */
export const MAX_REPLY_BYTES = 1 << 28;
const HEADER_BYTES = 19;

/** A request, or what a reply says became of it. */
export const Kind = {
  request: 0,
  done: 1,
  /** The device cannot do this. The payload says why, in UTF-8. */
  refused: 2,
  /** The session is not the device's current one. The payload is its boot id. */
  noSession: 3,
  /** It came after its deadline, or after a later request, and was not executed. */
  stale: 4,
  /** Another controller has the device. The payload says which. */
  busy: 5,
} as const;

export interface Message {
  readonly kind: number;
  readonly command: number;
  readonly session: number;
  readonly id: number;
  /** On the device's millisecond clock, modulo 2³²: a request's deadline, or the time of a reply. */
  readonly clockMs: number;
  /** A long reply comes in `parts` frames, counted from 0. */
  readonly part: number;
  readonly parts: number;
  readonly payload: Uint8Array;
}

const header = Buffer.alloc(HEADER_BYTES, PROTOCOL_VERSION);

export function encodeMessage({ kind, command, session, id, clockMs, part, parts, payload }: Message): Uint8Array {
  header[1] = kind;
  header[2] = command;
  header.writeUInt32LE(session, 3);
  header.writeUInt32LE(id, 7);
  header.writeUInt32LE(clockMs >>> 0, 11);
  header.writeUInt16LE(part, 15);
  header.writeUInt16LE(parts, 17);
  return encodeFrame(header, payload);
}

/** Undefined for a frame of another version, or one that makes no sense in this. */
export function decodeMessage(body: Buffer): Message | undefined {
  if (body.length < HEADER_BYTES || body[0] !== PROTOCOL_VERSION) return undefined;
  const part = body.readUInt16LE(15);
  const parts = body.readUInt16LE(17);
  if (part >= parts) return undefined;
  return {
    kind: body[1],
    command: body[2],
    session: body.readUInt32LE(3),
    id: body.readUInt32LE(7),
    clockMs: body.readUInt32LE(11),
    part,
    parts,
    payload: body.subarray(HEADER_BYTES),
  };
}
