/** The controller's end of a bridge. */
import { BeamrigError } from '../../core/errors.js';
import type { BridgeAddress } from '../links/address.js';
import { describeAddress } from '../links/naming.js';
import { heldBy } from '../links/holder.js';
import type { Channel, Listener } from '../links/link.js';
import { connectBroker, type BrokerConnection, type Publication } from '../links/mqtt.js';
import { randomU32 } from '../native/codec.js';
import { hasDied, isSignature, readSignature } from '../native/signature.js';
import {
  decodeFailure,
  decodePacket,
  decodeStatus,
  encodePacket,
  PacketKind,
  Stream,
  textOf,
  topicsOf,
  type Packet,
  type Status,
} from './packets.js';

const ANSWER_LIMIT_MS = 5000;
/** The bridge may have to end one program and start the next, or wait for a TCP connection. */
const OPENING_LIMIT_MS = 15_000;

export async function dialBridge(address: BridgeAddress, signature: Uint8Array, listener: Listener): Promise<Channel> {
  const tunnel = new Tunnel(address, signature, listener);
  try {
    await tunnel.open();
  } catch (error) {
    await tunnel.close();
    throw error;
  }
  return tunnel;
}

/** One connection to the device behind a bridge, on an MQTT connection of its own whose will closes it. */
class Tunnel implements Channel {
  private readonly id = randomU32();
  private readonly stream = new Stream(this.id);
  private broker?: BrokerConnection;
  private request: { kind: number; ticket: number } = { kind: PacketKind.open, ticket: 0 };
  /** Set until the bridge has opened the device, or will not. */
  private settle?: (error?: BeamrigError) => void;
  private limit?: NodeJS.Timeout;
  private instance?: string;
  private ended = false;

  constructor(
    private readonly address: BridgeAddress,
    private readonly signature: Uint8Array,
    private readonly listener: Listener,
  ) {}

  async open(): Promise<void> {
    const { reply, status } = topicsOf(this.address.topic);
    const outcome = new Promise<BeamrigError | undefined>((resolve) => (this.settle = resolve));
    this.broker = await connectBroker(this.address, {
      topics: [reply, status],
      will: this.command(encodePacket(PacketKind.close, this.id)),
      hear: ({ topic, payload, retain }) => {
        if (topic === status) this.hearStatus(decodeStatus(payload));
        else if (!retain) this.hearPacket(decodePacket(payload));
      },
      lost: (reason) => this.end(reason),
    });
    this.ask(ANSWER_LIMIT_MS);
    const error = await outcome;
    if (error) throw error;
  }

  send(bytes: Uint8Array): void {
    if (!this.ended) this.broker?.publish(this.command(this.stream.wrap(bytes)));
  }

  async close(): Promise<void> {
    this.ended = true;
    clearTimeout(this.limit);
    this.broker?.publish(this.command(encodePacket(PacketKind.close, this.id)));
    await this.broker?.close();
  }

  private get subject(): string {
    return `The bridge at ${describeAddress(this.address)}`;
  }

  private command(payload: Uint8Array): Publication {
    return { topic: topicsOf(this.address.topic).command, payload };
  }

  private ask(limitMs: number): void {
    if (!this.broker || !this.settle) return;
    const { kind, ticket } = this.request;
    this.broker.publish(this.command(encodePacket(kind, this.id, this.signature, ticket)));
    clearTimeout(this.limit);
    this.limit = setTimeout(() => this.end(`no bridge answered in ${limitMs} ms`), limitMs);
  }

  private hearStatus(status: Status | undefined): void {
    // After a broker's restart, the bridge may be back later than we are.
    if (status?.status === 'online') this.ask(ANSWER_LIMIT_MS);
    else if (status && (this.instance ?? status.instance) === status.instance) {
      this.end(`the bridge on ${status.host} is offline`);
    }
  }

  private hearPacket(packet: Packet | undefined): void {
    if (packet?.connection !== this.id || this.ended) return;
    const { kind, rest } = packet;
    if (kind === PacketKind.data) {
      const place = this.stream.place(packet);
      if (place === 'next') this.listener.receive(rest);
      if (place === 'gap') this.end('the broker dropped a message from the bridge');
    } else if (kind === PacketKind.close) this.end(textOf(rest));
    else if (this.settle) this.hearAnswer(packet);
  }

  private hearAnswer({ kind, number, rest }: Packet): void {
    const failure = kind === PacketKind.failed && decodeFailure(rest);
    if (failure) {
      const problem = `${this.subject} cannot reach its device. ${failure.problem}`;
      this.conclude(new BeamrigError({ ...failure, problem }));
    } else if (kind === PacketKind.opened) {
      this.instance = textOf(rest);
      this.conclude();
    } else if (kind === PacketKind.ticket && number !== this.request.ticket) {
      this.request.ticket = number;
      this.ask(OPENING_LIMIT_MS);
    } else if (kind === PacketKind.busy && isSignature(rest)) {
      const holder = readSignature(rest);
      const cure = 'Wait for it to finish. If its host has crashed, the device is free within half a minute.';
      if (!hasDied(holder))
        return this.conclude(heldBy(`The device at ${describeAddress(this.address)}`, holder, cure));
      this.request.kind = PacketKind.seize;
      this.ask(OPENING_LIMIT_MS);
    }
  }

  private conclude(error?: BeamrigError): void {
    clearTimeout(this.limit);
    this.ended ||= error !== undefined;
    this.settle?.(error);
    this.settle = undefined;
  }

  private end(reason: string): void {
    if (this.ended) return;
    this.ended = true;
    if (!this.settle) return this.listener.lost(reason);
    this.conclude(
      new BeamrigError({
        code: 'LINK_UNAVAILABLE',
        problem: `Nothing can be reached at ${describeAddress(this.address)}: ${reason}.`,
        cure: 'Start "beamrig bridge" beside the device, and use the rig that it writes.',
      }),
    );
  }
}
