/** A SCPI endpoint behind VXI-11's core channel. The same port answers as its port mapper. It has no locks and no abort channel. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoint, Line, Receive } from '../../drivers/links/link.js';
import {
  CORE,
  encodeRecord,
  ERROR,
  FLAG,
  MESSAGE,
  NO_AUTH,
  PORT_MAPPER,
  REASON,
  RecordDecoder,
  type XdrReader,
  type XdrValue,
} from '../../drivers/links/onc-rpc.js';

/** The least that the standard lets an instrument take. */
const MAX_WRITE_BYTES = 1024;
const MAX_READ_MS = 0x7fff_ffff;
const LINK = 1;
const STATUS = { success: 0, noProgram: 1, noProcedure: 3 } as const;
const NOTHING = Buffer.alloc(0);
/** Status byte, trigger, remote, local, lock, unlock and service requests, by the words that follow their error. */
const UNSUPPORTED: Readonly<Record<number, readonly number[]>> = {
  13: [0],
  14: [],
  16: [],
  17: [],
  18: [],
  19: [],
  20: [],
};

export function behindVxi11(instrument: Endpoint, ownPort: () => number): Endpoint {
  return (send, line) => {
    const [channel, decoder] = [new CoreChannel(instrument, line), new RecordDecoder()];
    const answer = async (call: XdrReader): Promise<void> => {
      const [id, , , program, , procedure] = call.words(6);
      call.skipAuth();
      call.skipAuth();
      const reply = (...values: readonly XdrValue[]): void =>
        send(encodeRecord([id, MESSAGE.reply, 0, ...NO_AUTH, ...values]));
      if (program !== CORE.program && program !== PORT_MAPPER.program) return reply(STATUS.noProgram);
      if (procedure === 0) return reply(STATUS.success);
      const portOf = (): number[] | undefined =>
        procedure === PORT_MAPPER.getPort ? [call.word() === CORE.program ? ownPort() : 0] : undefined;
      const results = program === CORE.program ? await channel.execute(procedure, call) : portOf();
      return results ? reply(STATUS.success, ...results) : reply(STATUS.noProcedure);
    };
    let work = Promise.resolve();
    return (bytes) => {
      work = work
        .then(async () => {
          for (const call of decoder.push(bytes)) await answer(call);
        })
        .catch(() => line.hangUp());
    };
  };
}

/** One connection, which has room for one link. */
class CoreChannel {
  private take?: Receive;
  private input = NOTHING;
  private output = NOTHING;
  private spoke = new AbortController();

  constructor(
    private readonly instrument: Endpoint,
    private readonly line: Line,
  ) {
    line.closed.addEventListener('abort', () => this.spoke.abort());
  }

  async execute(procedure: number, call: XdrReader): Promise<readonly XdrValue[] | undefined> {
    if (procedure === CORE.createLink) return this.createLink(call);
    if (procedure in UNSUPPORTED) return [ERROR.unsupported, ...UNSUPPORTED[procedure]];
    const take = call.word() === LINK ? this.take : undefined;
    switch (procedure) {
      case CORE.write:
        return take ? this.write(call, take) : [ERROR.badLink, 0];
      case CORE.read:
        return take ? this.read(call) : [ERROR.badLink, 0, NOTHING];
      case CORE.clear:
      case CORE.destroyLink:
        if (!take) return [ERROR.badLink];
        this.input = this.output = NOTHING;
        if (procedure === CORE.destroyLink) this.take = undefined;
        return [0];
      default:
        return undefined;
    }
  }

  private createLink(call: XdrReader): XdrValue[] {
    call.words(3);
    if (call.bytes().toString().toLowerCase() !== 'inst0') return [ERROR.noDevice, 0, 0, 0];
    if (this.take) return [ERROR.noResources, 0, 0, 0];
    this.take = this.instrument((bytes) => {
      this.output = Buffer.concat([this.output, bytes]);
      this.spoke.abort();
    }, this.line);
    return [0, LINK, 0, MAX_WRITE_BYTES];
  }

  /** As in IEEE 488.2, a new message throws away an answer that was not read. */
  private write(call: XdrReader, take: Receive): XdrValue[] {
    const [[, , flags], data] = [call.words(3), call.bytes()];
    if (data.length > MAX_WRITE_BYTES) return [ERROR.parameter, 0];
    this.output = NOTHING;
    this.input = Buffer.concat([this.input, data]);
    if (flags & FLAG.end) {
      const message = Buffer.concat([this.input, Buffer.from('\n')]);
      this.input = NOTHING;
      take(message);
    }
    return [0, data.length];
  }

  private async read(call: XdrReader): Promise<XdrValue[]> {
    const [size, timeoutMs, , flags, terminator] = call.words(5);
    if (this.output.length === 0 && !this.line.closed.aborted) {
      const { signal } = (this.spoke = new AbortController());
      await sleep(Math.min(timeoutMs, MAX_READ_MS), undefined, { signal }).catch(() => undefined);
    }
    if (this.output.length === 0) return [ERROR.timeout, 0, NOTHING];
    const upTo = flags & FLAG.terminator ? this.output.subarray(0, size).indexOf(terminator) + 1 : 0;
    const data = this.output.subarray(0, upTo || size);
    this.output = this.output.subarray(data.length);
    const reasons = [
      data.length === size && REASON.count,
      upTo > 0 && REASON.terminator,
      this.output.length === 0 && REASON.end,
    ];
    return [0, reasons.reduce<number>((all, reason) => all | Number(reason), 0), data];
  }
}
