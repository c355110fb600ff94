/** A controller that can break the protocol's rules on purpose, to see whether a device keeps them. */
import type { Contact } from '../contact.js';
import { heldBy } from '../links/holder.js';
import type { Link } from '../links/link.js';
import { randomU32 } from './codec.js';
import { FrameDecoder } from './framing.js';
import { decodeMessage, encodeMessage, Kind, type Message } from './message.js';
import { ReplyParts, type Reply } from './reply-parts.js';
import { busyCodec, sessionCommands } from './session.js';
import { ownSignature, readSignature } from './signature.js';

const POLL_MS = 250;
const LONG_WATCHDOG_MS = 10_000;
const { describe, open, close } = sessionCommands;

/** The device broke a rule. The message continues a sentence about it. */
export class Breach extends Error {}

export type Draft = Pick<Message, 'command'> & Partial<Message>;

export interface Answer extends Reply {
  readonly clockMs: number;
}

export interface Opening {
  readonly session?: number;
  readonly rival?: boolean;
  readonly force?: boolean;
  readonly watchdogMs?: number;
}

export function expectKind({ kind }: Reply, due: keyof typeof Kind, request: string): void {
  if (kind === Kind[due]) return;
  const name = Object.entries(Kind).find(([, value]) => value === kind)?.[0] ?? kind;
  throw new Breach(`answered ${request} with "${name}", not "${due}"`);
}

export class Probe {
  readonly signature = ownSignature();
  private readonly rivalSignature = ownSignature();
  private readonly decoder = new FrameDecoder();
  private link!: Link;
  private hear?: (reply: Message) => void;
  private readonly answeredIds = new Set<number>();
  private clockOffsetMs = 0;
  private session?: number;

  private constructor(private readonly contact: Contact) {}

  static async open(contact: Contact): Promise<Probe> {
    const probe = new Probe(contact);
    probe.link = await contact.openLink((bytes) => probe.receive(bytes));
    return probe;
  }

  /** The device's clock, as its last reply showed it. */
  get nowMs(): number {
    return performance.now() + this.clockOffsetMs;
  }

  frame(draft: Draft): Uint8Array {
    const clockMs = this.nowMs + this.contact.timeoutMs;
    const usual = { kind: Kind.request, session: 0, id: 0, clockMs, part: 0, parts: 1, payload: new Uint8Array() };
    return encodeMessage({ ...usual, ...draft });
  }

  /** Sends the request, with a random id unless it has one, until it is answered. */
  async ask(draft: Draft): Promise<Answer> {
    const { attempts, timeoutMs } = this.contact;
    const request = { session: 0, id: randomU32(), ...draft };
    const parts = new ReplyParts();
    const send = (): void => this.link.send(this.frame(request));
    // Only `describe` meets a board that is still starting.
    const resend = setInterval(send, draft.command === describe.code && !draft.payload ? POLL_MS : timeoutMs);
    let limit: NodeJS.Timeout | undefined;
    return new Promise<Answer>((resolve, reject) => {
      const silence = new Breach(`did not answer the command 0x${draft.command.toString(16).padStart(2, '0')}`);
      limit = setTimeout(reject, attempts * timeoutMs, silence);
      this.hear = (message) => {
        const reply = message.id === request.id && message.session === request.session && parts.add(message);
        if (!reply) return;
        this.clockOffsetMs = message.clockMs - performance.now();
        resolve({ ...reply, clockMs: message.clockMs });
      };
      send();
    }).finally(() => {
      clearInterval(resend);
      clearTimeout(limit);
    });
  }

  async describe(): Promise<{ bootId: number; nextSession: number; clockMs: number }> {
    const answer = await this.ask({ command: describe.code });
    expectKind(answer, 'done', '"describe"');
    return { ...describe.reply.decode(answer.payload), clockMs: answer.clockMs };
  }

  /** A device answers in order, so what it has not answered before the next request, it never will. */
  async answers(bytesWith: (id: number) => Uint8Array): Promise<boolean> {
    const id = randomU32();
    this.link.send(bytesWith(id));
    await this.describe();
    return this.answeredIds.has(id);
  }

  async tryOpen(opening: Opening = {}): Promise<Answer & { session: number }> {
    const { rival = false, force = false, watchdogMs = LONG_WATCHDOG_MS } = opening;
    const session = opening.session ?? (await this.describe()).nextSession;
    const payload = open.request.encode({ watchdogMs, force, rest: rival ? this.rivalSignature : this.signature });
    const answer = await this.ask({ command: open.code, session, payload });
    if (answer.kind === Kind.done) this.session = session;
    return { ...answer, session };
  }

  /** Never takes the device from another controller, which may have come in between two checks. */
  async openSession(watchdogMs?: number): Promise<number> {
    let answer = await this.tryOpen({ watchdogMs });
    if (answer.kind === Kind.busy) {
      const { rest } = busyCodec.decode(answer.payload);
      const ours = [this.signature, this.rivalSignature].some((each) => Buffer.compare(each, rest) === 0);
      if (!ours) throw heldBy(`"${this.contact.name}"`, readSignature(rest), 'Check it when that has finished.');
      answer = await this.tryOpen({ watchdogMs, force: true });
    }
    expectKind(answer, 'done', '"open"');
    return answer.session;
  }

  async closeSession(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    if (session !== undefined) await this.ask({ command: close.code, session });
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private receive(bytes: Uint8Array): void {
    for (const message of this.decoder.push(bytes).map(decodeMessage)) {
      if (!message || message.kind === Kind.request) continue;
      this.answeredIds.add(message.id);
      this.hear?.(message);
    }
  }
}
