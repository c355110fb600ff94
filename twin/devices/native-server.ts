import { randomBytes } from 'node:crypto';
import { range } from '../../core/arrays.js';
import { messageOf } from '../../core/errors.js';
import type { Endpoint } from '../../drivers/links/link.js';
import { bootIdCodec, sessionCommands, type Command, type Description } from '../../drivers/native/commands.js';
import { FrameDecoder } from '../../drivers/native/framing.js';
import { decodeMessage, encodeMessage, Kind, type Message } from '../../drivers/native/message.js';

const MOST_PAYLOAD_BYTES = 1 << 20;
const PART_BYTES = 4096;
const MOST_PARTS = 0xffff;
const EMPTY = new Uint8Array();

type Answer = Pick<Message, 'kind' | 'payload'>;

export interface Handler {
  readonly code: number;
  execute(payload: Uint8Array): Promise<Uint8Array>;
}

/** What a handler throws becomes the device's refusal. */
export function handle<Request, Reply>(
  command: Command<Request, Reply>,
  act: (request: Request) => Reply | Promise<Reply>,
): Handler {
  return {
    code: command.code,
    execute: async (payload) => command.reply.encode(await act(command.request.decode(payload))),
  };
}

/** The device's end of the native protocol: it executes each request once, in order and in time, or not at all. */
export class NativeServer {
  // Like a real device's, these differ at every start. They never reach a capture.
  private readonly bootId = randomBytes(4).readUInt32LE();
  private nextSession = this.bootId;
  private session?: { readonly number: number; readonly nonce: number; lastId: number; lastAnswer: Answer };
  private queue = Promise.resolve();

  constructor(
    private readonly name: string,
    private readonly roles: () => Description['roles'],
    private readonly handlers: readonly Handler[],
  ) {}

  readonly endpoint: Endpoint = (send) => {
    const decoder = new FrameDecoder();
    return (bytes) => {
      for (const request of decoder.push(bytes).map(decodeMessage)) {
        if (request?.kind !== Kind.request) continue;
        this.queue = this.queue.then(async () =>
          framesOf(request, await this.answer(request)).forEach((frame) => send(frame)),
        );
      }
    };
  };

  private async answer(request: Message): Promise<Answer> {
    try {
      if (request.command === sessionCommands.describe.code) return this.describe();
      return request.command === sessionCommands.open.code ? this.open(request) : await this.executeOnce(request);
    } catch (error) {
      return refusal(error);
    }
  }

  private describe(): Answer {
    const description: Description = {
      model: 'beamrig twin',
      serial: this.name,
      twin: true,
      maxPayloadBytes: MOST_PAYLOAD_BYTES,
      roles: this.roles(),
    };
    const { bootId, nextSession } = this;
    return {
      kind: Kind.done,
      payload: sessionCommands.describe.reply.encode({
        bootId,
        nextSession,
        rest: Buffer.from(JSON.stringify(description)),
      }),
    };
  }

  /** Each session number is offered once, so a recorded `open` cannot be played again. */
  private open(request: Message): Answer {
    const { nonce } = sessionCommands.open.request.decode(request.payload);
    const opened = { kind: Kind.done, payload: EMPTY };
    if (request.session === this.session?.number && nonce === this.session.nonce) return opened;
    if (request.session !== this.nextSession) return this.noSession();
    if (isLate(request)) return { kind: Kind.stale, payload: EMPTY };
    this.session = { number: this.nextSession, nonce, lastId: 0, lastAnswer: opened };
    this.nextSession = (this.nextSession + 1) >>> 0;
    return opened;
  }

  private async executeOnce(request: Message): Promise<Answer> {
    const { session } = this;
    if (request.session !== session?.number) return this.noSession();
    if (request.id === session.lastId) return session.lastAnswer;
    if (request.id < session.lastId || isLate(request)) return { kind: Kind.stale, payload: EMPTY };
    session.lastId = request.id;
    session.lastAnswer = await this.execute(request).catch(refusal);
    return session.lastAnswer;
  }

  private async execute({ command, payload }: Message): Promise<Answer> {
    const handler = this.handlers.find(({ code }) => code === command);
    if (!handler) throw new RangeError(`it has no command 0x${command.toString(16)}`);
    const reply = await handler.execute(payload);
    if (reply.length > MOST_PARTS * PART_BYTES)
      throw new RangeError(`a reply has at most ${MOST_PARTS * PART_BYTES} bytes`);
    return { kind: Kind.done, payload: reply };
  }

  private noSession(): Answer {
    return { kind: Kind.noSession, payload: bootIdCodec.encode({ bootId: this.bootId }) };
  }
}

function refusal(error: unknown): Answer {
  return { kind: Kind.refused, payload: Buffer.from(messageOf(error)) };
}

/** The clock wraps, so compare by signed difference. */
function isLate({ clockMs: deadlineMs }: Message): boolean {
  return ((performance.now() - deadlineMs) | 0) > 0;
}

function framesOf({ command, session, id }: Message, { kind, payload }: Answer): Uint8Array[] {
  const parts = Math.max(1, Math.ceil(payload.length / PART_BYTES));
  return range(parts).map((part) =>
    encodeMessage({
      kind,
      command,
      session,
      id,
      clockMs: performance.now(),
      part,
      parts,
      payload: payload.subarray(part * PART_BYTES, (part + 1) * PART_BYTES),
    }),
  );
}
