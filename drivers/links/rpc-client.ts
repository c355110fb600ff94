import { messageOf } from '../../core/errors.js';
import type { Channel, Listener, Route } from './link.js';
import {
  encodeRecord,
  MESSAGE,
  NO_AUTH,
  RecordDecoder,
  RPC_VERSION,
  type XdrReader,
  type XdrValue,
} from './onc-rpc.js';

interface Program {
  readonly program: number;
  readonly version: number;
}

/** Calls one ONC RPC program, one call at a time. */
export class RpcClient {
  private channel!: Channel;
  private lastId = 0;
  private waiting?: { resolve(reply: XdrReader): void; reject(error: Error): void };
  private failure?: Error;

  private constructor(private readonly program: Program) {}

  static async open(dial: Route['dial'], program: Program, onLost?: Listener['lost']): Promise<RpcClient> {
    const [client, decoder] = [new RpcClient(program), new RecordDecoder()];
    const lost = (reason: string): void => {
      client.fail(reason);
      onLost?.(reason);
    };
    const receive = (bytes: Uint8Array): void => {
      try {
        for (const reply of decoder.push(bytes)) if (reply.word() === client.lastId) client.waiting?.resolve(reply);
      } catch (error) {
        lost(messageOf(error));
      }
    };
    client.channel = await dial({ receive, lost });
    return client;
  }

  /** Gives a reader that stands at the results. */
  async call(procedure: number, values: readonly XdrValue[], limitMs: number): Promise<XdrReader> {
    if (this.failure) throw this.failure;
    const { program, version } = this.program;
    const header = [++this.lastId, MESSAGE.call, RPC_VERSION, program, version, procedure, ...NO_AUTH, ...NO_AUTH];
    const limit = setTimeout(() => this.fail(`it did not answer in ${limitMs} ms`), limitMs);
    const reply = await new Promise<XdrReader>((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.channel.send(encodeRecord([...header, ...values]));
    }).finally(() => clearTimeout(limit));
    const [kind, denial] = reply.words(2);
    if (kind !== MESSAGE.reply || denial !== 0) throw new Error('it denied the call');
    reply.skipAuth();
    const status = reply.word();
    if (status !== 0) throw new Error(`it does not serve that call (RPC status ${status})`);
    return reply;
  }

  close(): Promise<void> {
    this.fail('the link was closed');
    return this.channel.close();
  }

  private fail(reason: string): void {
    this.failure ??= new Error(reason);
    this.waiting?.reject(this.failure);
  }
}
