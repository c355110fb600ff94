import { MAX_REPLY_BYTES, type Message } from './message.js';

export type Reply = Pick<Message, 'kind' | 'payload'>;

/** Gathers the parts of one reply, in any order and from any number of tries. */
export class ReplyParts {
  private payloads?: Map<number, Uint8Array>;
  private first?: Message;
  private bytes = 0;

  get count(): number {
    return this.payloads?.size ?? 0;
  }

  /** Gives the reply once it is whole. A part that does not belong with the first, or is one too many, is dropped. */
  add(message: Message): Reply | undefined {
    const { kind, part, parts, payload } = message;
    if (parts === 1) return message;
    this.first ??= message;
    this.payloads ??= new Map();
    if (kind !== this.first.kind || parts !== this.first.parts || this.payloads.has(part)) return undefined;
    if (this.bytes + payload.length > MAX_REPLY_BYTES) return undefined;
    this.payloads.set(part, payload);
    this.bytes += payload.length;
    if (this.count < parts) return undefined;
    const inOrder = [...this.payloads].sort(([a], [b]) => a - b).map(([, bytes]) => bytes);
    return { kind, payload: Buffer.concat(inOrder) };
  }
}
