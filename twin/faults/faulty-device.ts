import { Random } from '../../core/signal/random.js';
import type { Endpoint, Line, Receive } from '../../drivers/links/link.js';
import { badLine } from './bad-line.js';
import type { Faults } from './settings.js';

/** Like a real input buffer, a hung device's overflows. */
const MAX_UNREAD_FRAMES = 64;

export interface Board {
  readonly name: string;
  /** Starts its firmware, which runs until `power` aborts. */
  boot(power: AbortSignal): Endpoint;
  /** Puts its hardware as it is when switched on. */
  loseState?(): void;
}

interface Connection {
  readonly send: Receive;
  readonly line: Line;
  /** The running firmware's input for this connection. */
  take?: Receive;
}

/** The endpoint of a board, with the faults that its rig asks for. It knows nothing of the board's protocol. */
export function withFaults(board: Board, faults: Faults | undefined): Endpoint {
  return faults ? new FaultyDevice(board, faults).endpoint : board.boot(new AbortController().signal);
}

class FaultyDevice {
  private readonly connections = new Set<Connection>();
  private readonly inbound: Random;
  private readonly outbound: Random;
  private power = new AbortController();
  private firmware?: Endpoint;
  private framesHeard = 0;
  /** Present while the device hangs. */
  private unread?: (() => void)[];

  constructor(
    private readonly board: Board,
    private readonly faults: Faults,
  ) {
    const random = new Random(['faults', faults.seed, board.name]);
    this.inbound = random.fork('inbound');
    this.outbound = random.fork('outbound');
    this.firmware = board.boot(this.power.signal);
  }

  readonly endpoint: Endpoint = (send, line) => {
    const connection: Connection = { send: badLine(send, this.faults, this.outbound), line };
    this.connections.add(connection);
    line.closed.addEventListener('abort', () => this.connections.delete(connection));
    this.attach(connection);
    return badLine((bytes) => this.hear(connection, bytes), this.faults, this.inbound);
  };

  private attach(connection: Connection): void {
    const { signal } = this.power;
    connection.take = this.firmware?.((bytes) => !signal.aborted && connection.send(bytes), connection.line);
  }

  private hear(connection: Connection, bytes: Uint8Array): void {
    const { resetAt, hangAt, unplugAt, restartBrokerAt, outageMs } = this.faults;
    const frame = ++this.framesHeard;
    if (resetAt.includes(frame)) this.reset();
    if (hangAt.includes(frame)) this.hang();
    const broker = restartBrokerAt.includes(frame);
    if (broker || unplugAt.includes(frame)) connection.line.hangUp({ durationMs: outageMs, broker });
    else if (!this.unread) connection.take?.(bytes);
    else if (this.unread.length < MAX_UNREAD_FRAMES) this.unread.push(() => connection.take?.(bytes));
  }

  private reset(): void {
    const { bootMs, banner } = this.faults;
    this.power.abort();
    this.power = new AbortController();
    this.firmware = this.unread = undefined;
    for (const connection of this.connections) connection.take = undefined;
    this.board.loseState?.();

    const { signal } = this.power;
    const wake = (): void => {
      if (signal.aborted) return;
      this.firmware = this.board.boot(signal);
      for (const connection of this.connections) {
        if (banner) connection.send(Buffer.from(banner));
        this.attach(connection);
      }
    };
    if (bootMs === 0) wake();
    else setTimeout(wake, bootMs).unref();
  }

  private hang(): void {
    const { hangMs } = this.faults;
    this.unread ??= [];
    if (hangMs === undefined) return;
    setTimeout(() => {
      const { unread } = this;
      this.unread = undefined;
      unread?.forEach((read) => read());
    }, hangMs).unref();
  }
}
