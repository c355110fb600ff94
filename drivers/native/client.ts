import { randomBytes } from 'node:crypto';
import { BeamrigError, messageOf } from '../../core/errors.js';
import { validate } from '../../core/validation.js';
import type { Contact } from '../driver.js';
import { bootIdCodec, descriptionSchema, sessionCommands, type Command, type Description } from './commands.js';
import { Exchange } from './exchange.js';
import { Kind } from './message.js';

interface Session {
  readonly number: number;
  readonly bootId: number;
  readonly maxPayloadBytes: number;
  lastId: number;
}

interface Introduction {
  readonly bootId: number;
  readonly nextSession: number;
  readonly description: Description;
}

const randomWord = (): number => randomBytes(4).readUInt32LE();

/** The controller's end of the native protocol: sessions, ids, and commands in the order they were called. */
export class NativeClient {
  private session?: Session;
  private queue: Promise<unknown> = Promise.resolve();

  private constructor(private readonly exchange: Exchange) {}

  static async open(contact: Contact): Promise<NativeClient> {
    return new NativeClient(await Exchange.open(contact));
  }

  get subject(): string {
    return this.exchange.subject;
  }

  /** Needs no session and changes nothing, so it never disturbs another controller. */
  describe(): Promise<Introduction> {
    return this.inTurn(() => this.introduce());
  }

  /** @param busyMs how long the command itself takes, on top of the time limit */
  call<Request, Reply>(command: Command<Request, Reply>, request: Request, busyMs = 0): Promise<Reply> {
    return this.inTurn(async () => {
      const session = (this.session ??= await this.openSession());
      return this.send(command, request, session, ++session.lastId, busyMs);
    });
  }

  /** The error for a reply that does not follow the protocol. */
  garbled(commandName: string, reason: string): BeamrigError {
    return new BeamrigError({
      code: 'DEVICE_BAD_REPLY',
      problem: `${this.subject} gave a reply to "${commandName}" that cannot be used: ${reason}`,
      cure: 'Compare its firmware with docs/protocol.md.',
    });
  }

  close(): Promise<void> {
    return this.exchange.close();
  }

  private inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async introduce(): Promise<Introduction> {
    // With no session to tell them apart, a random id keeps an old reply from passing for this one.
    const { rest, ...ids } = await this.send(sessionCommands.describe, undefined, undefined, randomWord());
    try {
      return { ...ids, description: validate(descriptionSchema, JSON.parse(new TextDecoder().decode(rest))) };
    } catch (error) {
      throw this.garbled('describe', messageOf(error));
    }
  }

  private async openSession(): Promise<Session> {
    const { bootId, nextSession, description } = await this.introduce();
    const session = { number: nextSession, bootId, maxPayloadBytes: description.maxPayloadBytes, lastId: 0 };
    await this.send(sessionCommands.open, { nonce: randomWord() }, session, 0);
    return session;
  }

  private async send<Request, Reply>(
    { code, name, ...codecs }: Command<Request, Reply>,
    request: Request,
    session: Session | undefined,
    id: number,
    busyMs = 0,
  ): Promise<Reply> {
    const payload = codecs.request.encode(request);
    if (session && payload.length > session.maxPayloadBytes) {
      throw this.refusal(name, `it has ${payload.length} bytes, and the device takes ${session.maxPayloadBytes}`);
    }
    const reply = await this.exchange.ask({ name, command: code, session: session?.number ?? 0, id, payload, busyMs });
    if (reply.kind === Kind.refused) throw this.refusal(name, new TextDecoder().decode(reply.payload));
    if (reply.kind === Kind.noSession) {
      this.session = undefined;
      throw this.sessionLost(name, bootIdCodec.decode(reply.payload).bootId !== session?.bootId);
    }
    if (reply.kind !== Kind.done) throw this.garbled(name, `its kind is ${reply.kind}.`);
    try {
      return codecs.reply.decode(reply.payload);
    } catch (error) {
      throw this.garbled(name, `${messageOf(error)}.`);
    }
  }

  private refusal(commandName: string, reason: string): BeamrigError {
    return new BeamrigError({
      code: 'DEVICE_REFUSED',
      problem: `${this.subject} cannot do "${commandName}": ${reason.replace(/\.$/, '')}.`,
      cure: "Keep the experiment's and the rig's settings within what the device can do.",
    });
  }

  private sessionLost(commandName: string, wasReset: boolean): BeamrigError {
    const what = wasReset ? 'restarted and lost its state' : 'was taken over by another controller';
    return new BeamrigError({
      code: wasReset ? 'DEVICE_RESET' : 'DEVICE_TAKEN',
      problem: `${this.subject} ${what} before "${commandName}".`,
      cure: wasReset ? 'Check its power supply.' : 'Run one campaign at a time on a device.',
    });
  }
}
