import { messageOf } from '../../core/errors.js';
import type { Endpoint, Receive } from '../../drivers/links/link.js';
import { randomU32 } from '../../drivers/native/codec.js';
import type { Command, Description } from '../../drivers/native/commands.js';
import { FrameDecoder } from '../../drivers/native/framing.js';
import { decodeMessage, encodeMessage, Kind, type Message } from '../../drivers/native/message.js';
import type { Reply } from '../../drivers/native/reply-parts.js';
import { busyCodec, noSessionCodec, sessionCommands } from '../../drivers/native/session.js';

const MAX_PAYLOAD_BYTES = 1 << 20;
const PART_BYTES = 4096;
const MAX_PARTS = 0xffff;
const LONGEST_TIMER_MS = 0x7fffffff;
const DONE: Reply = { kind: Kind.done, payload: new Uint8Array() };
const STALE: Reply = { kind: Kind.stale, payload: new Uint8Array() };

/** Nearly every command is done at once, and promises would cost more than most of them do. */
type Soon<Value> = Value | Promise<Value>;

export interface Handler {
  readonly code: number;
  execute(payload: Uint8Array): Soon<Uint8Array>;
}

/** What a handler throws becomes the device's refusal. */
export function handle<Request, Result>(
  command: Command<Request, Result>,
  act: (request: Request) => Soon<Result>,
): Handler {
  return {
    code: command.code,
    execute(payload) {
      const result = act(command.request.decode(payload));
      return result instanceof Promise
        ? result.then((value) => command.reply.encode(value))
        : command.reply.encode(result);
    },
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
  lastReply: Soon<Reply>;
}

/** The device's end of the native protocol: it executes each request once, in order and in time, or not at all. */
export class NativeServer {
  // Like a real device's, these differ at every start. They never reach a capture.
  private readonly bootId = randomU32();
  private nextSession = this.bootId;
  private session?: Session;
  /** The first is being served. */
  private readonly queue: { readonly request: Message; readonly send: Receive }[] = [];
  private readonly handlers: ReadonlyMap<number, Handler>;

  constructor(private readonly device: NativeDevice) {
    this.handlers = new Map(device.handlers.map((handler) => [handler.code, handler]));
    device.power?.addEventListener('abort', () => this.endSession());
  }

  readonly endpoint: Endpoint = (send) => {
    const decoder = new FrameDecoder();
    return (bytes) => {
      for (const body of decoder.push(bytes)) {
        const request = decodeMessage(body);
        if (request?.kind === Kind.request && this.queue.push({ request, send }) === 1) this.serveQueue();
      }
    };
  };

  private serveQueue(): void {
    while (this.queue.length > 0) {
      const reply = this.answerOrRefuse(this.queue[0].request);
      if (reply instanceof Promise) {
        return void reply.then((late) => {
          this.finishFirst(late);
          this.serveQueue();
        });
      }
      this.finishFirst(reply);
    }
  }

  private finishFirst(reply: Reply): void {
    const { request, send } = this.queue[0];
    const { session } = this;
    const nowMs = performance.now();
    if (request.session === session?.number && reply.kind !== Kind.busy) {
      // Timers count whole milliseconds.
      if (Math.floor(nowMs) > session.heardAtMs) session.watchdog.refresh();
      session.heardAtMs = nowMs;
    }
    sendReply(request, reply, nowMs, send);
    this.queue.shift();
  }

  private answerOrRefuse(request: Message): Soon<Reply> {
    try {
      return this.answer(request);
    } catch (error) {
      return refusal(error);
    }
  }

  private answer(request: Message): Soon<Reply> {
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
    session.lastReply = this.execute(request);
    return session.lastReply;
  }

  private describe(): Reply {
    const description: Description = {
      ...twinIdentity(this.device.name),
      twin: true,
      maxPayloadBytes: MAX_PAYLOAD_BYTES,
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

  private execute({ command, payload }: Message): Soon<Reply> {
    try {
      const handler = this.handlers.get(command);
      if (!handler) throw new RangeError(`it has no command 0x${command.toString(16)}`);
      const result = handler.execute(payload);
      return result instanceof Promise ? result.then(done).catch(refusal) : done(result);
    } catch (error) {
      return refusal(error);
    }
  }

  private noSession(): Reply {
    return { kind: Kind.noSession, payload: noSessionCodec.encode({ bootId: this.bootId }) };
  }
}

function done(payload: Uint8Array): Reply {
  const maxBytes = MAX_PARTS * PART_BYTES;
  if (payload.length > maxBytes) throw new RangeError(`a reply has at most ${maxBytes} bytes`);
  return { kind: Kind.done, payload };
}

function refusal(error: unknown): Reply {
  return { kind: Kind.refused, payload: Buffer.from(messageOf(error)) };
}

/** The clock wraps, so compare by signed difference. */
function isLate({ clockMs: deadlineMs }: Message): boolean {
  return ((performance.now() - deadlineMs) | 0) > 0;
}

function sendReply({ command, session, id }: Message, { kind, payload }: Reply, clockMs: number, send: Receive): void {
  const parts = Math.max(1, Math.ceil(payload.length / PART_BYTES));
  for (let part = 0; part < parts; part++) {
    const piece = parts === 1 ? payload : payload.subarray(part * PART_BYTES, (part + 1) * PART_BYTES);
    send(encodeMessage({ kind, command, session, id, clockMs, part, parts, payload: piece }));
  }
}
