/** The bridge's end: lets one controller at a time through to a device, and passes on each of its bytes once. */
import { BeamrigError, messageOf } from '../../core/errors.js';
import type { Channel, Route } from '../links/link.js';
import { randomU32 } from '../native/codec.js';
import { isSignature } from '../native/signature.js';
import { encodeJson, encodePacket, PacketKind, Stream, type Failure, type Packet } from './packets.js';

/** How long a device is kept for a controller that lost it through no fault of its own. */
const RESERVED_MS = 10_000;

/** The way back to controllers, for as long as one connection to the broker lasts. */
export interface Uplink {
  readonly instance: string;
  send(packet: Uint8Array): void;
}

interface Passage {
  readonly stream: Stream;
  readonly channel: Channel;
}

export class Gate {
  private uplink?: Uplink;
  /** Each is good for one try, so a recorded `open` cannot be played again. */
  private ticket = randomU32();
  private holder?: Uint8Array;
  private reservedUntilMs = 0;
  private readonly passages = new Map<number, Passage>();
  /** Opening and closing take turns, since a port must be closed before it can be opened again. */
  private queue = Promise.resolve();

  constructor(private readonly route: Route) {}

  attach(uplink: Uplink): void {
    this.uplink = uplink;
    if (this.reservedUntilMs === Infinity) this.reservedUntilMs = performance.now() + RESERVED_MS;
  }

  /** The broker has gone, and with it any will that would tell of a controller's death. So every connection ends. */
  detach(): Promise<void> {
    this.uplink = undefined;
    return this.inTurn(async () => {
      if (this.isHeld) this.reservedUntilMs = Infinity;
      await this.dropAll();
    });
  }

  hear(packet: Packet): void {
    const { kind, connection } = packet;
    if (kind === PacketKind.data) this.pass(packet);
    else if (kind === PacketKind.close) void this.inTurn(() => this.drop(connection));
    else if (kind === PacketKind.open || kind === PacketKind.seize) void this.inTurn(() => this.admit(packet));
  }

  private get isHeld(): boolean {
    return this.passages.size > 0 || performance.now() < this.reservedUntilMs;
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    // A device that fails to close is no reason to stop serving.
    return (this.queue = this.queue.then(task).catch(() => undefined));
  }

  private async admit({ kind, connection, number, rest: signature }: Packet): Promise<void> {
    const { uplink, holder } = this;
    if (!uplink || this.passages.has(connection)) return;
    if (number !== this.ticket || !isSignature(signature)) {
      return uplink.send(encodePacket(PacketKind.ticket, connection, '', this.ticket));
    }
    this.ticket = randomU32();
    if (holder && this.isHeld && Buffer.compare(holder, signature) !== 0) {
      if (kind !== PacketKind.seize) return uplink.send(encodePacket(PacketKind.busy, connection, holder));
      await this.dropAll();
    }
    try {
      this.passages.set(connection, await this.dial(connection, uplink));
    } catch (error) {
      return uplink.send(encodePacket(PacketKind.failed, connection, encodeJson(failureOf(error))));
    }
    this.holder = signature;
    this.reservedUntilMs = 0;
    uplink.send(encodePacket(PacketKind.opened, connection, uplink.instance));
  }

  private async dial(connection: number, uplink: Uplink): Promise<Passage> {
    const stream = new Stream(connection);
    const channel = await this.route.dial({
      receive: (bytes) => uplink.send(stream.wrap(bytes)),
      lost: (reason) => this.breakOff(connection, `at the bridge, ${reason}`),
    });
    return { stream, channel };
  }

  private pass(packet: Packet): void {
    const { connection, rest } = packet;
    const passage = this.passages.get(connection);
    if (!passage) return this.uplink?.send(encodePacket(PacketKind.close, connection, 'the bridge has reconnected'));
    const place = passage.stream.place(packet);
    if (place === 'next') passage.channel.send(rest);
    if (place === 'gap') this.breakOff(connection, 'the broker dropped a message to the bridge');
  }

  private breakOff(connection: number, reason: string): void {
    void this.inTurn(async () => {
      if (!this.passages.has(connection)) return;
      this.reservedUntilMs = performance.now() + RESERVED_MS;
      this.uplink?.send(encodePacket(PacketKind.close, connection, reason));
      await this.drop(connection);
    });
  }

  private async drop(connection: number): Promise<void> {
    const passage = this.passages.get(connection);
    this.passages.delete(connection);
    await passage?.channel.close();
  }

  private async dropAll(): Promise<void> {
    await Promise.all([...this.passages.keys()].map((connection) => this.drop(connection)));
  }
}

function failureOf(error: unknown): Failure {
  if (error instanceof BeamrigError) return { code: error.code, problem: error.problem, cure: error.cure };
  return { code: 'LINK_UNAVAILABLE', problem: `${messageOf(error)}.`, cure: 'Run "beamrig check" beside the device.' };
}
