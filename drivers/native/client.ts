import { BeamrigError, messageOf } from '../../core/errors.js';
import { validate } from '../../core/validation.js';
import type { Contact } from '../contact.js';
import { heldBy } from '../links/holder.js';
import { randomU32 } from './codec.js';
import { descriptionSchema, type Command, type Description } from './commands.js';
import { Exchange, type Request } from './exchange.js';
import { Kind } from './message.js';
import type { Reply } from './reply-parts.js';
import type { RequestBudget } from './request-budget.js';
import { busyCodec, noSessionCodec, sessionCommands } from './session.js';
import { hasDied, ownSignature, readSignature } from './signature.js';

/** So many in a row must be lost before a watchdog bites. */
const FEEDS_PER_WATCHDOG = 5;
/** For `describe` and `close`. A board that restarts when its port opens is so reached as soon as it wakes. */
const POLL_MS = 250;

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

type Envelope = Omit<Request, 'name' | 'command' | 'payload'>;

/** The controller's end of the native protocol: sessions, ids, and commands in the order they were called. */
export class NativeClient {
  private session?: Session;
  private identity?: string;
  /** The calls that wait for their turn, while there is one whose turn it is. */
  private queue?: (() => void)[];
  private readonly signature = ownSignature();
  private readonly watchdogTimer: NodeJS.Timeout;

  private constructor(
    private readonly exchange: Exchange,
    private readonly contact: Contact,
  ) {
    this.watchdogTimer = setInterval(() => this.feedWatchdog(), contact.watchdogMs / FEEDS_PER_WATCHDOG).unref();
  }

  static async open(contact: Contact): Promise<NativeClient> {
    return new NativeClient(await Exchange.open(contact), contact);
  }

  get subject(): string {
    return this.exchange.subject;
  }

  get sweepBudget(): RequestBudget {
    return this.exchange.sweepBudget;
  }

  /** Needs no session and changes nothing, so it never disturbs another controller. */
  async describe(): Promise<Introduction> {
    await this.takeTurn();
    return this.introduce().finally(() => this.passTurn());
  }

  /** @param busyMs how long the command itself takes, on top of the time limit */
  async call<Value, Result>(command: Command<Value, Result>, request: Value, busyMs = 0): Promise<Result> {
    const turn = this.takeTurn();
    if (turn) await turn;
    try {
      const session = (this.session ??= await this.openSession());
      const reply = await this.ask(command, request, { session: session.number, id: ++session.lastId, busyMs });
      if (reply.kind === Kind.noSession) throw this.loseSession(command.name, session, reply);
      return this.read(command, reply);
    } finally {
      this.passTurn();
    }
  }

  /** The error for a reply that does not follow the protocol. */
  garbled(commandName: string, reason: string): BeamrigError {
    return new BeamrigError({
      code: 'DEVICE_BAD_REPLY',
      problem: `${this.subject} gave a reply to "${commandName}" that cannot be used: ${reason}`,
      cure: 'Compare its firmware with docs/protocol.md.',
    });
  }

  /** Gives the device back. One that has stopped answering is left to its watchdog. */
  close(): Promise<void> {
    clearInterval(this.watchdogTimer);
    const closeRequest = this.notice(sessionCommands.close);
    this.session = undefined;
    return this.exchange.close(closeRequest && { ...closeRequest, pollMs: POLL_MS });
  }

  /** Outside the queue, so that it goes on during a long wait for a reply. */
  private feedWatchdog(): void {
    const feed = this.notice(sessionCommands.feed);
    if (feed) this.exchange.tell(feed);
  }

  /** A request about the session itself, if there is one. It takes no id. */
  private notice({ code, name }: Command<void, void>): Request | undefined {
    return this.session && { name, command: code, session: this.session.number, id: 0, payload: new Uint8Array() };
  }

  /** Gives something to wait for, unless the turn was free. */
  private takeTurn(): Promise<void> | undefined {
    const { queue } = this;
    if (queue) return new Promise((resolve) => queue.push(resolve));
    this.queue = [];
    return undefined;
  }

  private passTurn(): void {
    const next = this.queue?.shift();
    if (next) next();
    else this.queue = undefined;
  }

  private async introduce(): Promise<Introduction> {
    const { describe } = sessionCommands;
    // With no session to count in, a random id keeps an old reply from passing for a new one.
    const envelope = { session: 0, id: randomU32(), pollMs: POLL_MS };
    const { rest, ...ids } = this.read(describe, await this.ask(describe, undefined, envelope));
    const json = new TextDecoder().decode(rest);
    const description = this.parse(describe.name, () => validate(descriptionSchema, JSON.parse(json)));
    this.requireSameDevice(description);
    return { ...ids, description };
  }

  /** After a replug, a port's name may lead to another board. */
  private requireSameDevice({ model, serial }: Description): void {
    const identity = JSON.stringify({ model, serial });
    if (identity === (this.identity ??= identity)) return;
    throw new BeamrigError({
      code: 'DEVICE_CHANGED',
      problem: `${this.subject} was ${this.identity}, and is now ${identity}.`,
      cure: 'Name its port by a path that survives a replug, such as one in /dev/serial/by-id.',
    });
  }

  private async openSession(): Promise<Session> {
    const { open } = sessionCommands;
    const { watchdogMs, attempts } = this.contact;
    for (let attempt = 1; ; attempt++) {
      const { bootId, nextSession: number, description } = await this.introduce();
      const ask = (force: boolean): Promise<Reply> =>
        this.ask(open, { watchdogMs, force, rest: this.signature }, { session: number, id: randomU32() });
      let reply = await ask(false);
      if (reply.kind === Kind.busy) {
        this.requireAbandoned(reply);
        reply = await ask(true);
      }
      // The number on offer changes if the device restarts, or another controller is quicker.
      const missed = reply.kind === Kind.noSession || reply.kind === Kind.busy;
      if (missed && attempt <= attempts) continue;
      this.read(open, reply);
      return { number, bootId, maxPayloadBytes: description.maxPayloadBytes, lastId: 0 };
    }
  }

  private requireAbandoned({ payload }: Reply): void {
    const { remainingMs, rest } = this.parse('open', () => busyCodec.decode(payload));
    const holder = this.parse('open', () => readSignature(rest));
    if (Buffer.compare(rest, this.signature) === 0 || hasDied(holder)) return;
    const cure = `Wait for it to finish. If it has died, the device is free in ${Math.ceil(remainingMs / 1000)} s.`;
    throw heldBy(this.subject, holder, cure);
  }

  private ask<Value>({ code, name, request }: Command<Value, unknown>, value: Value, to: Envelope): Promise<Reply> {
    const payload = request.encode(value);
    const maxBytes = this.session?.maxPayloadBytes ?? Infinity;
    if (payload.length > maxBytes) {
      throw this.refusal(name, `it has ${payload.length} bytes, and the device takes ${maxBytes}`);
    }
    const { session, id, busyMs, pollMs } = to;
    return this.exchange.ask({ name, command: code, payload, session, id, busyMs, pollMs });
  }

  private read<Value>({ name, reply }: Pick<Command<never, Value>, 'name' | 'reply'>, { kind, payload }: Reply): Value {
    if (kind === Kind.refused) throw this.refusal(name, new TextDecoder().decode(payload));
    if (kind !== Kind.done) throw this.garbled(name, `its kind is ${kind}.`);
    return this.parse(name, () => reply.decode(payload));
  }

  private parse<Value>(commandName: string, decode: () => Value): Value {
    try {
      return decode();
    } catch (error) {
      throw this.garbled(commandName, messageOf(error).replace(/\.?$/, '.'));
    }
  }

  private refusal(commandName: string, reason: string): BeamrigError {
    return new BeamrigError({
      code: 'DEVICE_REFUSED',
      problem: `${this.subject} cannot do "${commandName}": ${reason.replace(/\.$/, '')}.`,
      cure: "Keep the experiment's and the rig's settings within what the device can do.",
    });
  }

  /** The next call opens a new session, with a device whose state is no longer what was acknowledged. */
  private loseSession(commandName: string, { bootId }: Session, { payload }: Reply): BeamrigError {
    this.session = undefined;
    this.sweepBudget.noteLoss();
    const { watchdogMs, path, report } = this.contact;
    const restarted = this.parse(commandName, () => noSessionCodec.decode(payload)).bootId !== bootId;
    const what = restarted ? 'restarted' : `heard nothing for ${watchdogMs} ms, ended the session`;
    const error = new BeamrigError({
      code: 'DEVICE_RESET',
      problem: `${this.subject} ${what} and lost its state before "${commandName}".`,
      cure: restarted
        ? 'Check its power supply.'
        : `If its link was down or an estimator was busy for that long, raise ${path.join('.')}.watchdogMs in the rig.`,
    });
    report('DEVICE_RESET', error.problem);
    return error;
  }
}
