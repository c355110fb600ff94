/** What arrived is not the answer that was due. The request is tried again, once both ends are back in step. */
export class BadReply extends Error {}

/** Stands for the end of an MQTT message. No byte is this character. */
export const MESSAGE_END = '\u0100';

const LONGEST_QUOTE = 80;

/** A device's words, fit for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** @throws BadReply unless the text matches */
export function matched(text: string, pattern: RegExp): RegExpExecArray {
  const match = pattern.exec(text);
  if (!match) throw new BadReply(`it said ${quote(text)}`);
  return match;
}

/**
 * One try of a request: a way to send, and to wait for bytes however the link splits them.
 * Text is Latin-1, so a character is a byte.
 */
export class Wire {
  private unread = '';
  private wake?: () => void;
  private failure?: Error;

  constructor(private readonly transmit: (bytes: Uint8Array) => void) {}

  /** Plays text to a reader. It sends nothing, and throws `end` at a reader that wants more. @internal */
  static replaying(text: string, end: Error): Wire {
    const wire = new Wire(() => undefined);
    wire.push(text);
    wire.arrival = () => Promise.reject(end);
    return wire;
  }

  get hasUnread(): boolean {
    return this.unread !== '';
  }

  /** What has come, and has not been read. */
  get rest(): string {
    return this.unread;
  }

  /** Throws once the try has been given up, for a request that waits on something else. */
  requireRunning(): void {
    if (this.failure) throw this.failure;
  }

  send(data: string | Uint8Array): void {
    this.requireRunning();
    this.transmit(typeof data === 'string' ? Buffer.from(data, 'latin1') : data);
  }

  /** The text before the next `end`, which is consumed too. */
  async until(end: string): Promise<string> {
    let from = 0;
    for (;;) {
      const at = this.unread.indexOf(end, from);
      if (at >= 0) return this.consume(at + end.length).slice(0, at);
      from = Math.max(0, this.unread.length - end.length + 1);
      await this.arrival();
    }
  }

  /** The next line, without its LF or CR LF. */
  async line(): Promise<string> {
    return (await this.until('\n')).replace(/\r$/, '');
  }

  async text(length: number): Promise<string> {
    while (this.unread.length < length) await this.arrival();
    return this.consume(length);
  }

  async bytes(length: number): Promise<Uint8Array> {
    return Buffer.from(await this.text(length), 'latin1');
  }

  /** Throws away everything up to the end of the first match. */
  async skipTo(pattern: RegExp): Promise<RegExpExecArray> {
    for (;;) {
      const match = pattern.exec(this.unread);
      if (match) {
        this.consume(match.index + match[0].length);
        return match;
      }
      await this.arrival();
    }
  }

  /** For the owner: bytes have come. @internal */
  push(text: string): void {
    this.unread += text;
    this.wake?.();
  }

  /** For the owner: ends the try, so that whatever waits or sends throws this. @internal */
  fail(failure: Error): void {
    this.failure ??= failure;
    this.wake?.();
  }

  private consume(length: number): string {
    const text = this.unread.slice(0, length);
    this.unread = this.unread.slice(length);
    return text;
  }

  private async arrival(): Promise<void> {
    if (!this.failure) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.failure) throw this.failure;
  }
}
