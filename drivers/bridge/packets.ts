/** What a controller and a bridge say to each other over MQTT. docs/hardware/bridge.md is its specification. */
import { z } from 'zod';
import { structWithRest, u32, u8 } from '../native/codec.js';

const BRIDGE_VERSION = 1;

export function topicsOf(topic: string): Record<'command' | 'reply' | 'status', string> {
  return { command: `${topic}/command`, reply: `${topic}/reply`, status: `${topic}/status` };
}

export const PacketKind = {
  /** From a controller. Its number is a ticket, and the rest its signature. */
  open: 1,
  /** As `open`, from one that knows the holder to have died. */
  seize: 2,
  /** The ticket was not the one on offer, which is the number of this reply. */
  ticket: 3,
  /** The rest is the bridge's instance. */
  opened: 4,
  /** The rest is the holder's signature. */
  busy: 5,
  /** The device could not be reached. The rest is a `Failure`. */
  failed: 6,
  /** The device's own bytes, either way. They are numbered from 0. */
  data: 7,
  /** Either way. The rest says why, in UTF-8. */
  close: 8,
} as const;

export interface Packet {
  readonly kind: number;
  /** Drawn by the controller for each connection. */
  readonly connection: number;
  readonly number: number;
  readonly rest: Uint8Array;
}

const layout = structWithRest({ version: u8, kind: u8, connection: u32, number: u32 });
const HEADER_BYTES = 10;

export function encodePacket(kind: number, connection: number, rest: Uint8Array | string = '', number = 0): Uint8Array {
  return layout.encode({ version: BRIDGE_VERSION, kind, connection, number, rest: Buffer.from(rest) });
}

export function decodePacket(bytes: Uint8Array): Packet | undefined {
  return bytes.length >= HEADER_BYTES && bytes[0] === BRIDGE_VERSION ? layout.decode(bytes) : undefined;
}

/** Words from across the broker end up on a terminal. */
export function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).replace(/\p{Cc}/gu, ' ');
}

/** Numbers one connection's data, so that each piece is passed on once and in order, or the connection ends. */
export class Stream {
  private sent = 0;
  private received = 0;

  constructor(private readonly connection: number) {}

  wrap(bytes: Uint8Array): Uint8Array {
    return encodePacket(PacketKind.data, this.connection, bytes, this.sent++ >>> 0);
  }

  place({ number }: Packet): 'next' | 'repeat' | 'gap' {
    const ahead = (number - this.received) | 0;
    if (ahead !== 0) return ahead < 0 ? 'repeat' : 'gap';
    this.received++;
    return 'next';
  }
}

const statusSchema = z.object({ status: z.enum(['online', 'offline']), instance: z.string(), host: z.string() });
const failureSchema = z.object({ code: z.string(), problem: z.string(), cure: z.string() });

/** `instance` is new each time that the bridge connects, so the will of an old connection can be told from news. */
export type Status = z.output<typeof statusSchema>;
export type Failure = z.output<typeof failureSchema>;

export const encodeJson = (value: Status | Failure): Uint8Array => Buffer.from(JSON.stringify(value));
export const decodeStatus = (bytes: Uint8Array): Status | undefined => decodeJson(statusSchema, bytes);
export const decodeFailure = (bytes: Uint8Array): Failure | undefined => decodeJson(failureSchema, bytes);

function decodeJson<Value>(schema: z.ZodType<Value>, bytes: Uint8Array): Value | undefined {
  const printable = (_key: string, value: unknown): unknown =>
    typeof value === 'string' ? textOf(Buffer.from(value)) : value;
  try {
    return schema.parse(JSON.parse(textOf(bytes), printable));
  } catch {
    return undefined;
  }
}
