/** A running flowgraph: its variables, by its XML-RPC server, and its two ZeroMQ sockets. */
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { BeamrigError, messageOf } from '../../core/errors.js';
import type { Contact } from '../contact.js';
import { Dialogue, type Request } from '../dialogue/dialogue.js';
import type { SocketType } from '../links/link.js';
import { backOffMs } from '../links/reconnecting.js';
import { SOCKET_MARKS } from './messages.js';
import { readMessage, sendMessage, type Message, type Value } from './xml-rpc.js';

/** No real flowgraph has this variable. */
export const TWIN_MARK = 'beamrig_twin';
/** As a socket's port: that of the link itself, on which a twin in memory serves everything. */
export const SAME_PORT = 0;

/** The server ends a connection with its reply, so each request has one of its own. */
export class Flowgraph {
  private readonly open = new Set<Dialogue>();
  private closed = false;

  /** @param voice words the errors */
  private constructor(
    private readonly contact: Contact,
    readonly voice: Pick<Dialogue, 'subject' | 'doubt' | 'mismatch'>,
  ) {}

  static async reach(contact: Contact): Promise<Flowgraph> {
    const dialogue = await Dialogue.open(contact, {});
    await dialogue.close();
    return new Flowgraph(contact, dialogue);
  }

  /** Undefined where the flowgraph has no such variable. */
  async find(variable: string): Promise<Value | undefined> {
    return (await this.call(`get_${variable}`, [])).values.at(0);
  }

  async get(variable: string): Promise<number> {
    const value = await this.find(variable);
    if (typeof value === 'number') return value;
    throw this.voice.mismatch(
      `its flowgraph has no number in a variable ${variable}, as examples/gnuradio/radio.grc has`,
    );
  }

  async set(variable: string, value: Value): Promise<void> {
    const { fault } = await this.call(`set_${variable}`, [value]);
    if (fault === undefined) return;
    throw new BeamrigError({
      code: 'DEVICE_REFUSED',
      problem: `${this.voice.subject} refused ${variable} = ${JSON.stringify(value)}: ${fault}.`,
      cure: "See the flowgraph's own messages, and what its radio takes.",
    });
  }

  /** One request on a new ZeroMQ socket. */
  async askSocket<Reply>(port: number, type: SocketType, request: Request<Reply>): Promise<Reply> {
    if (port === SAME_PORT) {
      const talk: typeof request.talk = (wire, retry) => (wire.send(SOCKET_MARKS[type]), request.talk(wire, retry));
      return this.ask(this.contact, { ...request, talk });
    }
    const contact = this.contact.socketAt?.(port, type);
    if (contact) return this.ask(contact, request);
    throw this.voice.mismatch(`it sends samples on port ${port}, which only a link of the kind tcp reaches`);
  }

  private async ask<Reply>(contact: Contact, request: Request<Reply>): Promise<Reply> {
    const dialogue = await this.dial(contact);
    this.open.add(dialogue);
    try {
      if (this.closed) await dialogue.close();
      return await dialogue.ask(request);
    } finally {
      this.open.delete(dialogue);
      await dialogue.close();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.open].map((dialogue) => dialogue.close()));
  }

  private call(method: string, values: readonly Value[]): Promise<Message> {
    return this.ask(this.contact, {
      name: method,
      talk: (wire) => (sendMessage(wire, { method, values }), readMessage(wire)),
    });
  }

  /** Waits for a flowgraph that is starting again, as a link would. */
  private async dial(contact: Contact): Promise<Dialogue> {
    const deadlineMs = performance.now() + contact.reconnectMs;
    for (let retry = 0; ; retry++) {
      try {
        return await Dialogue.open(contact, { reconnects: true });
      } catch (error) {
        if (this.closed || performance.now() >= deadlineMs) throw this.unreachable(error);
      }
      await sleep(backOffMs(retry));
    }
  }

  private unreachable(cause: unknown): BeamrigError {
    return new BeamrigError({
      code: 'DEVICE_NO_REPLY',
      problem: `${this.voice.subject} took no connection for ${this.contact.reconnectMs} ms. ${cause instanceof BeamrigError ? cause.problem : `${messageOf(cause)}.`}`,
      cure: 'Check that the flowgraph is running, and that all three of its ports can be reached.',
      cause,
    });
  }
}

/** The variables that make up one role's state. They are remembered, so that a restart shows. */
export class Variables {
  private readonly expected = new Map<string, number>();

  constructor(private readonly flowgraph: Flowgraph) {}

  /** Sets only what differs, since a radio that is retuned loses its phase. */
  async set(values: Readonly<Record<string, number>>): Promise<void> {
    for (const [variable, value] of Object.entries(values)) {
      this.expected.delete(variable);
      if ((await this.flowgraph.get(variable)) !== value) await this.flowgraph.set(variable, value);
      this.expect(variable, value);
    }
  }

  expect(variable: string, value: number): void {
    this.expected.set(variable, value);
  }

  /** A difference is reported once, and then nothing is expected. */
  async confirm(): Promise<void> {
    for (const [variable, value] of this.expected) {
      const held = await this.flowgraph.get(variable);
      if (held === value) continue;
      this.expected.clear();
      throw this.flowgraph.voice.doubt(`holds ${variable} ${held} in place of ${value}`);
    }
  }
}

/** For a capture or a waveform. It must differ from those that an earlier controller has left behind. */
export function newId(): number {
  return randomInt(1, 2 ** 31);
}
