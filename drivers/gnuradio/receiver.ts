import { bytesOf } from '../../core/samples.js';
import { BadReply, type Wire } from '../dialogue/wire.js';
import { converterFormat } from '../roles/receiver.js';
import type { CaptureRequest, ReceiverRole, ReceiverState, TimedSamples } from '../roles/receiver.js';
import { newId, Variables, type Flowgraph } from './flowgraph.js';
import { readPdu } from './messages.js';
import { MIN_SAMPLES_PER_MS, SAMPLE_BYTES } from './pdu.js';

/** Asks for each capture by a number. The flowgraph drops the samples that were queued by then, and sends the next. */
export class GnuRadioReceiver implements ReceiverRole {
  private readonly variables: Variables;
  private held?: ReceiverState;
  /** Stands in for the timestamps that samples lack. */
  private samplesRead = 0;

  constructor(
    private readonly flowgraph: Flowgraph,
    private readonly port: number,
    private readonly queuedSamples: number,
  ) {
    this.variables = new Variables(flowgraph);
  }

  async read(): Promise<ReceiverState> {
    const { flowgraph } = this;
    return {
      carrierHz: await flowgraph.get('rx_freq'),
      sampleRateHz: await flowgraph.get('samp_rate'),
      gainDb: await flowgraph.get('rx_gain'),
    };
  }

  async set({ carrierHz, sampleRateHz, gainDb }: ReceiverState): Promise<ReceiverState> {
    const { variables } = this;
    await variables.confirm();
    await variables.set({ samp_rate: sampleRateHz, rx_freq: carrierHz, rx_gain: gainDb });
    await variables.confirm();
    this.samplesRead = 0;
    this.held = { carrierHz, sampleRateHz, gainDb };
    return this.held;
  }

  async capture({ samples }: CaptureRequest): Promise<TimedSamples> {
    const { sampleRateHz } = this.held ?? (await this.read());
    const values = await this.flowgraph.askSocket(this.port, 'PULL', {
      name: `capture ${samples} samples`,
      busyMs: (1000 * (this.queuedSamples + samples)) / sampleRateHz + samples / MIN_SAMPLES_PER_MS,
      replyBytes: samples * SAMPLE_BYTES,
      once: true,
      talk: (wire) => this.fetch(wire, samples),
    });
    const timeS = this.samplesRead / sampleRateHz;
    this.samplesRead += samples;
    return { timeS, ...converterFormat(undefined), shape: [1, samples], data: bytesOf(values) };
  }

  /** A capture that was given up may still wait in the socket, under its own number. */
  private async fetch(wire: Wire, samples: number): Promise<Float32Array> {
    const wanted = newId();
    await this.flowgraph.set('rx_request', [wanted, this.queuedSamples, samples]);
    for (;;) {
      const { id, values } = await readPdu(wire);
      if (id !== wanted) continue;
      if (values.length !== 2 * samples) throw new BadReply(`it sent ${values.length / 2} samples`);
      return values;
    }
  }
}
