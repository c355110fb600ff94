import { bytesOf } from '../../core/samples.js';
import { input, output, type BufferShape } from '../iio/client.js';
import type { IioDevice } from '../iio/context.js';
import { converterFormat } from '../roles/receiver.js';
import type { CaptureRequest, ReceiverRole, ReceiverState, TimedSamples } from '../roles/receiver.js';
import { BUFFER_STEP_BYTES, CHANNEL_IDS, Configuration, CONVERTER_BITS, SAMPLE_BYTES } from './radio.js';
import { findStream, transmittersOf, type Radio } from './radio.js';

const OSCILLATOR = 'altvoltage0';
const WIDEST_FILTER_HZ = 56e6;
const QUIET_TRANSMITTER_DB = -80;

export interface ReceiverUse {
  readonly channels: number;
  readonly queuedBuffers: number;
  /** Behind a mixer whose oscillator lies this far above the carrier. That mirrors the spectrum, which is undone here. */
  readonly ifHz?: number;
  /** Whether another role sets the radio's transmitters. If none does, they are turned down. */
  readonly transmits?: boolean;
}

/** Gives the samples as they were on the air. */
export class Ad936xReceiver implements ReceiverRole {
  /** Of a mixer's oscillator. Until a carrier is set it is unknown, and the radio's own frequency is reported. */
  private mixerHz?: number;
  private held?: ReceiverState;
  private open?: BufferShape;
  /** Stands in for the timestamps that buffers lack. */
  private samplesRead = 0;

  private constructor(
    private readonly radio: Radio,
    private readonly stream: IioDevice,
    private readonly use: ReceiverUse,
  ) {}

  static async find(radio: Radio, use: ReceiverUse): Promise<Ad936xReceiver> {
    return new Ad936xReceiver(radio, await findStream(radio, 'cf-ad9361-lpc', use.channels, 'le:S12/16>>0'), use);
  }

  async read(): Promise<ReceiverState> {
    const { mixerHz } = this;
    const { client, chip } = this.radio;
    const tunedHz = await client.readNumber(output(chip, OSCILLATOR), 'frequency');
    const sampleRateHz = await client.readNumber(input(chip, CHANNEL_IDS[0]), 'sampling_frequency');
    const gainsDb: number[] = [];
    for (const id of this.channelIds) gainsDb.push(await client.readNumber(input(chip, id), 'hardwaregain'));
    if (this.held && new Set(gainsDb).size > 1) throw client.dialogue.doubt('has unequal gains on its two channels');
    return { carrierHz: mixerHz === undefined ? tunedHz : mixerHz - tunedHz, sampleRateHz, gainDb: gainsDb[0] };
  }

  /** Drops the queued buffers too. */
  async set({ carrierHz, sampleRateHz, gainDb }: ReceiverState): Promise<ReceiverState> {
    const { radio, stream } = this;
    const { client, chip } = radio;
    const { ifHz, transmits } = this.use;
    const [first] = CHANNEL_IDS;
    const configuration = new Configuration(radio);
    await this.closeBuffer();
    await configuration.setRate(sampleRateHz, input(stream, first));
    await configuration.set(input(chip, first), 'rf_bandwidth', Math.round(Math.min(sampleRateHz, WIDEST_FILTER_HZ)));
    await configuration.set(output(chip, OSCILLATOR), 'frequency', ifHz ?? Math.round(carrierHz));
    for (const place of transmits ? [] : transmittersOf(radio)) {
      await configuration.set(place, 'hardwaregain', QUIET_TRANSMITTER_DB);
    }
    for (const id of this.channelIds) {
      await client.write(input(chip, id), 'gain_control_mode', 'manual');
      await configuration.set(input(chip, id), 'hardwaregain', gainDb);
    }
    this.mixerHz = ifHz === undefined ? undefined : carrierHz + ifHz;
    this.samplesRead = 0;
    this.held = await this.read();
    await configuration.confirm();
    return this.held;
  }

  async capture({ samples }: CaptureRequest): Promise<TimedSamples> {
    const { client } = this.radio;
    const { channels, queuedBuffers } = this.use;
    const { sampleRateHz } = this.held ?? (await this.read());
    const buffer = this.bufferFor(samples, sampleRateHz);
    if (this.open && this.open.samples !== buffer.samples) await this.closeBuffer();
    if (!this.open) await client.openBuffer(buffer, Math.max(queuedBuffers, 1));
    this.open = buffer;
    const frames = await client.readBuffer(buffer);
    if (queuedBuffers === 0) await this.closeBuffer();

    const timeS = this.samplesRead / sampleRateHz;
    this.samplesRead += samples;
    const data = this.byChannel(frames, samples);
    return { timeS, ...converterFormat(CONVERTER_BITS), shape: [channels, samples], data };
  }

  private get channelIds(): string[] {
    return CHANNEL_IDS.slice(0, this.use.channels);
  }

  private bufferFor(wanted: number, sampleRateHz: number): BufferShape {
    const { channels } = this.use;
    const frameBytes = channels * SAMPLE_BYTES;
    const samples = (Math.ceil((wanted * frameBytes) / BUFFER_STEP_BYTES) * BUFFER_STEP_BYTES) / frameBytes;
    return { device: this.stream, samples, streams: 2 * channels, frameBytes, fillMs: (1000 * samples) / sampleRateHz };
  }

  /** From interleaved frames to one channel after the other. */
  private byChannel(frames: Buffer, samples: number): Uint8Array {
    const { channels, ifHz } = this.use;
    const sign = ifHz === undefined ? 1 : -1;
    const codes = new Int16Array(2 * channels * samples);
    for (let n = 0, from = 0; n < samples; n++) {
      for (let channel = 0; channel < channels; channel++, from += SAMPLE_BYTES) {
        const to = 2 * (channel * samples + n);
        codes[to] = frames.readInt16LE(from);
        codes[to + 1] = sign * frames.readInt16LE(from + 2);
      }
    }
    return bytesOf(codes);
  }

  private async closeBuffer(): Promise<void> {
    this.open = undefined;
    await this.radio.client.closeBuffer(this.stream);
  }
}
