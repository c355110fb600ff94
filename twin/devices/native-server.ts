import { range } from '../../core/arrays.js';
import { messageOf } from '../../core/errors.js';
import type { Endpoint, Receive } from '../../drivers/links/link.js';
import { randomU32 } from '../../drivers/native/codec.js';
import type { Command, Description } from '../../drivers/native/commands.js';
import { FrameDecoder } from '../../drivers/native/framing.js';
import { decodeMessage, encodeMessage, Kind, type Message } from '../../drivers/native/message.js';
import type { Reply } from '../../drivers/native/reply-parts.js';
import { busyCodec, noSessionCodec, sessionCommands } from '../../drivers/native/session.js';

const MOST_PAYLOAD_BYTES = 1 << 20;
const PART_BYTES = 4096;
const MOST_PARTS = 0xffff;
const LONGEST_TIMER_MS = 0x7fffffff;
const DONE: Reply = { kind: Kind.done, payload: new Uint8Array() };
const STALE: Reply = { kind: Kind.stale, payload: new Uint8Array() };

export interface Handler {
  readonly code: number;
  execute(payload: Uint8Array): Promise<Uint8Array>;
}

/** What a handler throws becomes the device's refusal. */
export function handle<Request, Result>(
  command: Command<Request, Result>,
  act: (request: Request) => Result | Promise<Result>,
): Handler {
  return {
    code: command.code,
    execute: async (payload) => command.reply.encode(await act(command.request.decode(payload))),
  };
}

export const twinIdentity = (name: string): { model: string; serial: string } => ({
  model: 'beamrig twin',
  serial: name,
});

export interface NativeDevice {
  readonly name: string;
  readonly roles: () => Description['roles'];
  readonly handlers: readonly Handler[];
  /** Switches off what transmits and stops what moves, and says whether anything did. */
  readonly makeSafe?: () => boolean;
  /** Aborts when the device resets, and another server takes this one's place. */
  readonly power?: AbortSignal;
}

interface Session {
  readonly number: number;
  readonly signature: Uint8Array;
  readonly watchdogMs: number;
  readonly watchdog: NodeJS.Timeout;
  heardAtMs: number;
  lastId: number;
  lastReply: Reply;
}

/** The device's end of the native protocol: it executes each request once, in order and in time, or not at all. */
export class NativeServer {
  // Like a real device's, these differ at every start. They never reach a capture.
  private readonly bootId = randomU32();
  private nextSession = this.bootId;
  private session?: Session;
  private queue = Promise.resolve();

  constructor(private readonly device: NativeDevice) {
    device.power?.addEventListener('abort', () => this.endSession());
  }

  readonly endpoint: Endpoint = (send) => {
    const decoder = new FrameDecoder();
    return (bytes) => {
      for (const request of decoder.push(bytes).map(decodeMessage)) {
        if (request?.kind === Kind.request) this.queue = this.queue.then(() => this.serve(request, send));
      }
    };
  };

  private async serve(request: Message, send: Receive): Promise<void> {
    const reply = await this.answer(request).catch(refusal);
    const { session } = this;
    if (request.session === session?.number && reply.kind !== Kind.busy) {
      session.heardAtMs = performance.now();
      session.watchdog.refresh();
    }
    for (const frame of framesOf(request, reply)) send(frame);
  }

  private async answer(request: Message): Promise<Reply> {
    const { describe, open, close, feed } = sessionCommands;
    const { session } = this;
    if (request.command === describe.code) return this.describe();
    if (request.command === open.code) return this.open(request);
    if (request.session !== session?.number) return this.noSession();
    if (request.command === feed.code) return DONE;
    if (request.command === close.code) {
      this.endSession();
      return DONE;
    }
    if (request.id === session.lastId) return session.lastReply;
    if (request.id < session.lastId || isLate(request)) return STALE;
    session.lastId = request.id;
    session.lastReply = await this.execute(request).catch(refusal);
    return session.lastReply;
  }

  private describe(): Reply {
    const description: Description = {
      ...twinIdentity(this.device.name),
      twin: true,
      maxPayloadBytes: MOST_PAYLOAD_BYTES,
      roles: this.device.roles(),
    };
    const { bootId, nextSession } = this;
    const rest = Buffer.from(JSON.stringify(description));
    return { kind: Kind.done, payload: sessionCommands.describe.reply.encode({ bootId, nextSession, rest }) };
  }

  /** Each session number is offered once, so a recorded `open` cannot be played again. */
  private open(request: Message): Reply {
    const { watchdogMs, force, rest: signature } = sessionCommands.open.request.decode(request.payload);
    const { session: held, nextSession: number } = this;
    if (request.session === held?.number && Buffer.compare(signature, held.signature) === 0) return DONE;
    const remainingMs = held ? Math.ceil(held.heardAtMs + held.watchdogMs - performance.now()) : 0;
    if (held && remainingMs > 0 && !(force && request.session === number)) {
      return { kind: Kind.busy, payload: busyCodec.encode({ remainingMs, rest: held.signature }) };
    }
    if (request.session !== number) return this.noSession();
    if (isLate(request)) return STALE;

    this.endSession();
    const watchdog = setTimeout(() => this.onSilence(), Math.min(watchdogMs, LONGEST_TIMER_MS)).unref();
    this.session = {
      number,
      signature,
      watchdogMs,
      watchdog,
      heardAtMs: performance.now(),
      lastId: 0,
      lastReply: DONE,
    };
    this.nextSession = (number + 1) >>> 0;
    return DONE;
  }

  /** A controller that was only slow may go on, as long as the state is still the one that it set. */
  private onSilence(): void {
    if (this.device.makeSafe?.()) this.endSession();
  }

  private endSession(): void {
    if (!this.session) return;
    clearTimeout(this.session.watchdog);
    this.session = undefined;
    this.device.makeSafe?.();
  }

  private async execute({ command, payload }: Message): Promise<Reply> {
    const handler = this.device.handlers.find(({ code }) => code === command);
    if (!handler) throw new RangeError(`it has no command 0x${command.toString(16)}`);
    const reply = await handler.execute(payload);
    const mostBytes = MOST_PARTS * PART_BYTES;
    if (reply.length > mostBytes) throw new RangeError(`a reply has at most ${mostBytes} bytes`);
    return { kind: Kind.done, payload: reply };
  }

  private noSession(): Reply {
    return { kind: Kind.noSession, payload: noSessionCodec.encode({ bootId: this.bootId }) };
  }
}

function refusal(error: unknown): Reply {
  return { kind: Kind.refused, payload: Buffer.from(messageOf(error)) };
}

/** The clock wraps, so compare by signed difference. */
function isLate({ clockMs: deadlineMs }: Message): boolean {
  return ((performance.now() - deadlineMs) | 0) > 0;
}

function framesOf({ command, session, id }: Message, { kind, payload }: Reply): Uint8Array[] {
  const parts = Math.max(1, Math.ceil(payload.length / PART_BYTES));
  return range(parts).map((part) => {
    const piece = payload.subarray(part * PART_BYTES, (part + 1) * PART_BYTES);
    return encodeMessage({ kind, command, session, id, clockMs: performance.now(), part, parts, payload: piece });
  });
}
