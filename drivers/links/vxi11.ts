/**
 * SCPI text over VXI-11. An instrument there speaks only when it is read, and a read with nothing to say is an error of
 * its own. So each line is written as one message, and a line that asks something is followed by a read.
 */
import { BeamrigError, messageOf } from '../../core/errors.js';
import type { Vxi11Address } from './address.js';
import type { Channel, Listener, Route } from './link.js';
import { describeAddress } from './naming.js';
import { CORE, ERROR, FLAG, PORT_MAPPER, REASON, type XdrReader, type XdrValue } from './onc-rpc.js';
import { RpcClient } from './rpc-client.js';
import { dialTcp } from './tcp.js';

/** On top of the time that the instrument is allowed. */
const NETWORK_MS = 5000;
const WRITE_MS = 10_000;
/** A read holds the connection, so a long wait is made of short ones, between which it can be given up. */
const READ_MS = 500;
const MAX_READ_BYTES = 1 << 16;
const NO_LOCK_WAIT = 0;

const ERROR_WORDS: Readonly<Record<number, string>> = {
  [ERROR.noDevice]: 'it has no device of that name',
  [ERROR.badLink]: 'it has forgotten the link',
  [ERROR.noResources]: 'it has no link left',
  [ERROR.locked]: 'another program has locked it',
  [ERROR.timeout]: 'it takes no input',
};

export async function dialVxi11(address: Vxi11Address, listener: Listener, dialSocket = dialTcp): Promise<Channel> {
  const at =
    (port: number): Route['dial'] =>
    (socket) =>
      dialSocket({ kind: 'tcp', host: address.host, port }, socket);
  let client: RpcClient | undefined;
  try {
    const port = address.port ?? (await findCorePort(at(address.portMapperPort)));
    client = await RpcClient.open(at(port), CORE, listener.lost);
    const request = [process.pid, Number(false), NO_LOCK_WAIT, Buffer.from(address.device)];
    const [link, , maxWriteBytes] = succeeded(await client.call(CORE.createLink, request, NETWORK_MS)).words(3);
    return new InstrumentLink(client, link, Math.max(maxWriteBytes, 1), listener);
  } catch (cause) {
    await client?.close();
    const reason = cause instanceof BeamrigError ? cause.problem : `${messageOf(cause)}.`;
    throw new BeamrigError({
      code: 'LINK_UNAVAILABLE',
      problem: `No VXI-11 link could be made to ${describeAddress(address)}: ${reason}`,
      cure: `Check the address, and that the instrument's VXI-11 server is on. Or try TCPIP::${address.host}::5025::SOCKET.`,
      cause,
    });
  }
}

async function findCorePort(dialMapper: Route['dial']): Promise<number> {
  const mapper = await RpcClient.open(dialMapper, PORT_MAPPER);
  try {
    const wanted = [CORE.program, CORE.version, PORT_MAPPER.tcp, 0];
    const port = (await mapper.call(PORT_MAPPER.getPort, wanted, NETWORK_MS)).word();
    if (port === 0) throw new Error('its port mapper knows of no VXI-11 server');
    return port;
  } finally {
    await mapper.close();
  }
}

function failure(error: number): Error {
  return new Error(`${ERROR_WORDS[error] ?? 'it refused'} (VXI-11 error ${error})`);
}

/** Every result starts with an error number. */
function succeeded(result: XdrReader): XdrReader {
  const error = result.word();
  if (error !== 0) throw failure(error);
  return result;
}

class InstrumentLink implements Channel {
  private work = Promise.resolve();
  private sends = 0;
  private closing = false;

  constructor(
    private readonly client: RpcClient,
    private readonly link: number,
    private readonly maxWriteBytes: number,
    private readonly listener: Listener,
  ) {}

  send(bytes: Uint8Array): void {
    const turn = ++this.sends;
    const isWanted = (): boolean => turn === this.sends && !this.closing;
    const lines =
      Buffer.from(bytes)
        .toString('latin1')
        .match(/[^\r\n]+[\r\n]*/g) ?? [];
    this.work = this.work.then(async () => {
      for (const line of lines) {
        await this.write(Buffer.from(line, 'latin1'));
        if (line.replace(/"[^"]*"|'[^']*'/g, '').includes('?')) await this.read(isWanted);
      }
    });
    this.work.catch((error: unknown) => this.closing || this.listener.lost(messageOf(error)));
  }

  /** Some instruments have few links, and free one only when they are told to. */
  async close(): Promise<void> {
    this.closing = true;
    await this.work.then(() => this.call(CORE.destroyLink, [], 0)).catch(() => undefined);
    await this.client.close();
  }

  private async write(message: Buffer): Promise<void> {
    for (let at = 0; at < message.length;) {
      const piece = message.subarray(at, at + this.maxWriteBytes);
      const flags = at + piece.length === message.length ? FLAG.end : 0;
      const taken = succeeded(await this.call(CORE.write, [WRITE_MS, NO_LOCK_WAIT, flags, piece], WRITE_MS)).word();
      if (taken === 0) throw failure(ERROR.timeout);
      at += taken;
    }
  }

  /** @param isWanted false once the driver has given up and sent something else; the instrument is then cleared */
  private async read(isWanted: () => boolean): Promise<void> {
    let tail = '';
    for (;;) {
      const result = await this.call(CORE.read, [MAX_READ_BYTES, READ_MS, NO_LOCK_WAIT, 0, 0], READ_MS);
      const [error, reason] = result.words(2);
      if (error !== 0 && error !== ERROR.timeout) throw failure(error);
      const data = result.bytes();
      if (data.length > 0) this.listener.receive(data);
      tail = (tail + data.subarray(-2).toString('latin1')).slice(-2);
      // The end of a message may stand for its line feed.
      if (error === 0 && reason & REASON.end)
        return /\n\0?$/.test(tail) ? undefined : this.listener.receive(Buffer.from('\n'));
      if (error !== 0 && !isWanted()) return void (await this.call(CORE.clear, [0, NO_LOCK_WAIT, READ_MS], READ_MS));
    }
  }

  private call(procedure: number, values: readonly XdrValue[], busyMs: number): Promise<XdrReader> {
    return this.client.call(procedure, [this.link, ...values], busyMs + NETWORK_MS);
  }
}
