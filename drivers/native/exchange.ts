import { BeamrigError } from '../../core/errors.js';
import type { Contact } from '../driver.js';
import type { Link } from '../links/link.js';
import { FrameDecoder } from './framing.js';
import { decodeMessage, encodeMessage, Kind, type Message } from './message.js';

export interface Request extends Pick<Message, 'command' | 'session' | 'id' | 'payload'> {
  readonly name: string;
  /** How long the command itself takes. */
  readonly busyMs: number;
}

export type Reply = Pick<Message, 'kind' | 'payload'>;

/** One request at a time over a link that may lose, repeat, delay or damage frames. */
export class Exchange {
  private readonly decoder = new FrameDecoder();
  private onReply?: (reply: Message) => void;
  /** The device's clock less ours. A reply's travel makes it a little low, so deadlines err on the early side. */
  private clockOffsetMs = 0;
  private link!: Link;

  private constructor(private readonly contact: Contact) {}

  static async open(contact: Contact): Promise<Exchange> {
    const exchange = new Exchange(contact);
    exchange.link = await contact.openLink((bytes) => exchange.receive(bytes));
    return exchange;
  }

  /** The device and its link, to start a message with. */
  get subject(): string {
    return `"${this.contact.name}" on ${this.link.description}`;
  }

  /** Sends the request under the same id until the whole reply is in. Parts add up over the attempts. */
  async ask(request: Request): Promise<Reply> {
    const strayBefore = this.decoder.strayBytes;
    const parts = new Map<number, Uint8Array>();
    for (let attempt = 0; attempt < this.contact.attempts; attempt++) {
      const reply = await this.attempt(request, parts);
      if (reply && reply.kind !== Kind.stale) return reply;
    }
    throw this.noReply(request, this.decoder.strayBytes - strayBefore);
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private attempt(request: Request, parts: Map<number, Uint8Array>): Promise<Reply | undefined> {
    const { command, session, id, payload, busyMs } = request;
    const { timeoutMs } = this.contact;
    return new Promise((resolve) => {
      const finish = (reply?: Reply): void => {
        clearTimeout(timer);
        this.onReply = undefined;
        resolve(reply);
      };
      const timer = setTimeout(finish, timeoutMs + busyMs);
      this.onReply = (reply) => {
        if (reply.session !== session || reply.id !== id || reply.command !== command) return;
        this.clockOffsetMs = reply.clockMs - performance.now();
        if (reply.parts === 1) return finish(reply);
        if (!parts.has(reply.part)) timer.refresh(); // a long reply on a slow line is not a silent one
        parts.set(reply.part, reply.payload);
        if (parts.size < reply.parts) return;
        finish({
          kind: reply.kind,
          payload: Buffer.concat([...parts].sort(([a], [b]) => a - b).map(([, bytes]) => bytes)),
        });
      };
      const clockMs = performance.now() + this.clockOffsetMs + timeoutMs;
      this.link.send(encodeMessage({ kind: Kind.request, command, session, id, clockMs, part: 0, parts: 1, payload }));
    });
  }

  private receive(bytes: Uint8Array): void {
    for (const body of this.decoder.push(bytes)) {
      const message = decodeMessage(body);
      if (message && message.kind !== Kind.request) this.onReply?.(message); // a request is only our own echo
    }
  }

  private noReply({ name }: Request, strayBytes: number): BeamrigError {
    const { attempts, timeoutMs, path } = this.contact;
    const { fault } = this.link;
    return new BeamrigError({
      code: 'DEVICE_NO_REPLY',
      problem: `${this.subject} did not answer "${name}" in ${attempts} tries of ${timeoutMs} ms${fault ? `: ${fault}` : ''}.`,
      cure:
        strayBytes > 0
          ? `It sent ${strayBytes} bytes that were no frames: check the baud rate, and that this is the right device.`
          : `Check its power and its link. If it is only slow, raise ${path.join('.')}.timeoutMs in the rig.`,
    });
  }
}
