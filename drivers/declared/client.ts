/** Sends a described device its commands, and frames its replies. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Contact } from '../contact.js';
import { Dialogue, type Protocol } from '../dialogue/dialogue.js';
import { BadReply, MESSAGE_END, quote, type Wire } from '../dialogue/wire.js';
import { extract, fill, patternOf, type Values } from './fields.js';
import { commandsOf, TWIN, type Command, type DeclaredProtocol, type DeclaredSettings } from './settings.js';
import { literally } from './template.js';

export interface CommandOptions<Reply> {
  readonly values?: Values;
  readonly once?: boolean;
  readonly busyMs?: number;
  /** Parses the reply's fields, or throws `BadReply`. */
  readonly read: (fields: Values) => Reply;
}

export class DeclaredClient {
  private initialised = false;

  private constructor(
    readonly dialogue: Dialogue,
    readonly protocol: DeclaredProtocol,
    private readonly expectTwin: boolean,
  ) {}

  /** A served twin does not restart when its port is opened, so it is not waited for. */
  static async open(contact: Contact, { protocol, expectTwin }: DeclaredSettings): Promise<DeclaredClient> {
    const { banner, awaitBanner, gapMs, startMs } = protocol;
    const dialogue = await Dialogue.open(contact, {
      probe: probeOf(protocol),
      banner: banner === undefined ? undefined : new RegExp(literally(banner)),
      awaitsBanner: awaitBanner && !expectTwin,
      wholeMessages: endOf(protocol) === MESSAGE_END,
      gapMs,
    });
    if (!expectTwin && startMs > 0) await sleep(startMs);
    return new DeclaredClient(dialogue, protocol, expectTwin);
  }

  async requireTwin(): Promise<void> {
    const answer = TWIN.answer + (endOf(this.protocol) === MESSAGE_END ? MESSAGE_END : '');
    await this.dialogue.ask({
      name: 'are you a twin',
      talk(wire) {
        wire.send(TWIN.question);
        return wire.until(answer);
      },
    });
  }

  async ask<Reply>(command: Command, options: CommandOptions<Reply>): Promise<Reply> {
    const { values = {}, once, busyMs = 0, read } = options;
    const line = fill(command.send, values);
    const talk = async (wire: Wire): Promise<Reply> => read(await this.exchange(wire, line, command));
    return this.guard(
      this.dialogue.ask({ name: quote(command.send).slice(1, -1), once, busyMs: busyMs + command.busyMs, talk }),
    );
  }

  /** Sends a command that changes something. Any of its fields that the reply repeats must come back the same. */
  async tell(command: Command, values: Values = {}, busyMs = 0): Promise<void> {
    await this.initialise();
    const read = (fields: Values): void => {
      const other = Object.keys(values).find((name) => name in fields && !this.isSame(fields[name], values[name]));
      if (other) throw new BadReply(`it repeated {${other}} as ${quote(String(fields[other]))}`);
    };
    await this.ask(command, { values, busyMs, read });
    // A twin's settling takes no real time, so another link's reading could overtake a command that has no reply.
    if (this.expectTwin && command.reply === undefined) await this.requireTwin();
  }

  async initialise(): Promise<void> {
    if (this.initialised) return;
    for (const command of this.protocol.init) await this.ask(command, { read: () => undefined });
    this.initialised = true;
  }

  /** For a state that cannot be read back: finds a device that is gone, if it can be asked at all, or has restarted. */
  async listen(): Promise<void> {
    const { identify } = this.protocol;
    if (identify) await this.ask(identify, { read: () => undefined });
    else await this.guard(this.dialogue.ask({ name: 'listen', talk: () => Promise.resolve() }));
  }

  /** Among raw bytes, "a" for "A" is a flipped bit. */
  private isSame(repeated: string | number, sent: string | number): boolean {
    const raw = ['packed', 'bytes'].includes(this.protocol.codes.format);
    return raw ? repeated === sent : String(repeated).toUpperCase() === String(sent).toUpperCase();
  }

  private guard<Reply>(reply: Promise<Reply>): Promise<Reply> {
    return reply.catch((error: unknown) => {
      this.initialised = false;
      throw error;
    });
  }

  private async exchange(wire: Wire, line: string, { reply, replyBytes }: Command): Promise<Values> {
    const { sendEnd, echo, error } = this.protocol;
    wire.send(line + sendEnd);
    if (echo) {
      const echoed = await wire.text(line.length + sendEnd.length);
      if (!echoed.startsWith(line)) throw new BadReply(`it echoed ${quote(echoed)}`);
    }
    if (reply === undefined) return {};
    const text = replyBytes === undefined ? await this.line(wire, reply) : await wire.text(replyBytes);
    if (error !== undefined && new RegExp(`^${patternOf(error)}$`).test(text)) {
      throw new BadReply(`it refused with ${quote(text)}`);
    }
    return extract(reply, text);
  }

  /** Passes over blank lines, such as the rest of an echo that ends in CR LF, unless the reply may be one. */
  private async line(wire: Wire, reply: string): Promise<string> {
    for (;;) {
      const text = (await wire.until(endOf(this.protocol))).trim();
      if (text !== '' || new RegExp(`^${patternOf(reply)}$`).test(text) || !/^\s+$/.test(endOf(this.protocol)))
        return text;
    }
  }
}

function endOf(protocol: DeclaredProtocol): string {
  const counted = commandsOf(protocol).some(([, { replyBytes }]) => replyBytes !== undefined);
  return protocol.replyEnd === '' && !counted ? MESSAGE_END : protocol.replyEnd;
}

function probeOf(protocol: DeclaredProtocol): Protocol['probe'] {
  const { identify, sendEnd } = protocol;
  if (identify?.reply === undefined) return undefined;
  const end = identify.replyBytes === undefined ? `\\s*${literally(endOf(protocol))}` : '';
  const answer = new RegExp(patternOf(identify.reply) + end);
  return (wire) => {
    wire.send(identify.send + sendEnd);
    return wire.skipTo(answer);
  };
}
