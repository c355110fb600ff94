/**
 * A ZeroMQ PUSH or PULL connection: ZMTP 3.0 with no security (ZeroMQ RFC 23). A ZeroMQ library opens sockets of its
 * own, so it could reach no twin in memory, and would hide a lost connection.
 */
import { BadReply, quote, type Wire } from '../dialogue/wire.js';

export type SocketType = 'PUSH' | 'PULL';

/** The first byte of a connection. */
export const SIGNATURE = '\xff';

const GREETING = `${SIGNATURE}${'\0'.repeat(8)}\x7f\x03\0NULL`.padEnd(64, '\0');
const READY = '\x05READY\x0bSocket-Type\0\0\0\x04';
const [LONG, COMMAND] = [2, 4];
const MAX_SHORT_BYTES = 255;

export const OTHER_END = { PUSH: 'PULL', PULL: 'PUSH' } as const;

export async function shakeHands(wire: Wire, type: SocketType): Promise<void> {
  await greet(wire);
  sayType(wire, type);
  const other = await readType(wire);
  if (other !== OTHER_END[type]) throw new BadReply(`its socket is ${quote(other)}, not ${OTHER_END[type]}`);
}

export async function greet(wire: Wire): Promise<void> {
  wire.send(GREETING);
  const greeting = await wire.text(GREETING.length);
  if (greeting.startsWith(SIGNATURE) && greeting.startsWith('NULL\0', GREETING.indexOf('NULL'))) return;
  throw new BadReply(`it greeted with ${quote(greeting)}, as no open ZeroMQ socket does`);
}

export function sayType(wire: Wire, type: SocketType): void {
  sendFrame(wire, Buffer.from(READY + type, 'latin1'), COMMAND);
}

export async function readType(wire: Wire): Promise<string> {
  const command = (await readFrame(wire)).toString('latin1');
  return command.startsWith(READY) ? command.slice(READY.length, READY.length + 4) : command;
}

export function sendFrame(wire: Wire, body: Uint8Array, flags = 0): void {
  const isLong = body.length > MAX_SHORT_BYTES;
  const head = isLong ? Buffer.alloc(9, flags | LONG) : Buffer.of(flags, body.length);
  if (isLong) head.writeBigUInt64BE(BigInt(body.length), 1);
  wire.send(Buffer.concat([head, body]));
}

export async function readFrame(wire: Wire): Promise<Buffer> {
  const [flags] = await wire.bytes(1);
  const size = Buffer.from(await wire.bytes(flags & LONG ? 8 : 1));
  return Buffer.from(await wire.text(flags & LONG ? Number(size.readBigUInt64BE()) : size[0]), 'latin1');
}
