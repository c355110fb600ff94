/** The flowgraph of examples/gnuradio/radio.grc round a radio. Its sockets are connections that carry whole messages. */
import { powerToDb } from '../../core/portable-math.js';
import { BadReply, Wire } from '../../drivers/dialogue/wire.js';
import { gnuRadioSettings } from '../../drivers/gnuradio/driver.js';
import { SAME_PORT, TWIN_MARK } from '../../drivers/gnuradio/flowgraph.js';
import { readPdu, sendPdu, SOCKET_MARKS } from '../../drivers/gnuradio/messages.js';
import type { Pdu } from '../../drivers/gnuradio/pdu.js';
import { readMessage, sendMessage, type Message, type Value } from '../../drivers/gnuradio/xml-rpc.js';
import type { Endpoint, Line } from '../../drivers/links/link.js';
import type { Emulator, Simulation } from './emulator.js';

/** What the buffers before the capture block hold. A real flowgraph's hold far more. */
const QUEUED_SAMPLES = 1024;
/** A request takes this long to come, and the samples meanwhile are dropped. */
const GAP_S = [1e-3, 5e-3] as const;

const nameOf = (name: string): string => `twin-${name}`;

export const gnuRadio: Emulator = {
  usualLink: 'tcp',
  needsUsualLink: true,
  hasZeroMq: true,
  identity: (name) => ({ serial: nameOf(name) }),
  endpoint: (name, simulation) => new Flowgraph(name, simulation).endpoint,
};

class Flowgraph {
  private readonly variables: Map<string, Value>;
  private queued: Float32Array = new Float32Array(2 * QUEUED_SAMPLES);
  /** A PUSH socket keeps its messages until a peer connects. */
  private readonly unsent: Pdu[] = [];
  private readonly pullers = new Set<Wire>();

  constructor(
    private readonly name: string,
    private readonly simulation: Simulation,
  ) {
    const rx = { rx_freq: 2.4e9, rx_gain: 0, rx_request: [0, 0, 0] };
    const tx = { tx_freq: 2.4e9, tx_gain: 0, tx_level: 0, tx_playing: 0 };
    this.variables = new Map(
      Object.entries({ radio_name: nameOf(name), [TWIN_MARK]: 1, samp_rate: 1e6, ...rx, ...tx }),
    );
  }

  readonly endpoint: Endpoint = (send, line) => {
    const wire = new Wire(send);
    let isServed = false;
    line.closed.addEventListener('abort', () => this.pullers.delete(wire));
    return (bytes) => {
      const text = Buffer.from(bytes).toString('latin1');
      wire.push(text);
      if (!isServed) void this.serve(text[0], wire, line);
      isServed = true;
    };
  };

  /** An HTTP connection carries one call. */
  private async serve(firstByte: string, wire: Wire, line: Line): Promise<void> {
    try {
      if (firstByte === SOCKET_MARKS.PULL) this.servePuller(wire);
      else if (firstByte === SOCKET_MARKS.PUSH) await this.servePusher(wire);
      else sendMessage(wire, this.answer(await readMessage(wire), line));
    } catch (error) {
      if (!(error instanceof BadReply || error instanceof RangeError)) throw error;
      line.hangUp();
    }
  }

  private servePuller(wire: Wire): void {
    this.pullers.add(wire);
    this.flush();
  }

  private async servePusher(wire: Wire): Promise<void> {
    await wire.until(SOCKET_MARKS.PUSH);
    for (;;) {
      const { id, values } = await readPdu(wire);
      this.simulation.world.transmitter(this.name).load(0, values.length / 2, 0, values);
      this.variables.set('tx_playing', id);
    }
  }

  private answer({ method = '', values }: Message, { socketPorts }: Line): Message {
    if (method === 'get_rx_port') return { values: [socketPorts?.PULL ?? SAME_PORT] };
    if (method === 'get_tx_port') return { values: [socketPorts?.PUSH ?? SAME_PORT] };
    const [verb, variable] = [method.slice(0, 4), method.slice(4)];
    const [held, value] = [this.variables.get(variable), values.at(0)];
    if (verb === 'get_' && held !== undefined) return { values: [held] };
    if (verb !== 'set_' || held === undefined || value === undefined) {
      return { values: [], fault: `<class 'Exception'>:method "${method}" is not supported` };
    }
    this.variables.set(variable, value);
    try {
      if (variable === 'rx_request') this.capture([value].flat().map(Number));
      else if (variable.startsWith('tx_')) this.transmit();
      return { values: [] };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return { values: [], fault: `<class 'ValueError'>:${error.message}` };
    }
  }

  private transmit(): void {
    const { name } = this;
    const { world } = this.simulation;
    const { transmitter } = gnuRadioSettings.parse(world.config.devices[name].settings);
    if (!transmitter) return;
    const level = this.number('tx_level');
    const fullScaleDbm = transmitter.fullScaleDbm + this.number('tx_gain') - transmitter.gainDb;
    const powerDbm = fullScaleDbm + (level === 0 ? 0 : powerToDb(level * level));
    world.set({
      device: name,
      role: 'transmitter',
      state: { on: level !== 0, carrierHz: this.number('tx_freq'), powerDbm },
    });
  }

  /** What is not skipped of the queue comes first, though it is as old as the last capture. */
  private capture([id, skipped, samples]: readonly number[]): void {
    const { name } = this;
    const { world } = this.simulation;
    const { sampleRateHz } = world.config;
    const state = { carrierHz: this.number('rx_freq'), gainDb: this.number('rx_gain'), sampleRateHz };
    world.set({ device: name, role: 'receiver', state });
    world.advance(Math.max(skipped - QUEUED_SAMPLES, 0) / sampleRateHz);
    const stale = this.queued.subarray(2 * skipped);
    const { startSample, data } = world.capture(name, samples + QUEUED_SAMPLES - stale.length / 2, 1);
    world.advance(world.timeline.noise(`${name} gap`, startSample).uniform(...GAP_S));

    const stream = new Float32Array(2 * (samples + QUEUED_SAMPLES));
    stream.set(stale);
    stream.set(new Float32Array(new Uint8Array(data).buffer), stale.length);
    this.queued = stream.slice(2 * samples);
    this.unsent.push({ id, values: stream.subarray(0, 2 * samples) });
    this.flush();
  }

  private flush(): void {
    const wire = [...this.pullers].at(0);
    if (wire) for (const pdu of this.unsent.splice(0)) sendPdu(wire, pdu);
  }

  private number(variable: string): number {
    return Number(this.variables.get(variable));
  }
}
