import { codeOf } from '../../core/errors.js';
import { bytesOf } from '../../core/samples.js';
import { debug, input, output, type BufferShape, type IioClient, type Place } from '../iio/client.js';
import type { IioDevice } from '../iio/context.js';
import { converterFormat, type CaptureRequest, type ReceiverState, type TimedSamples } from '../roles/receiver.js';
import type { Stateful } from '../roles/rules.js';
import { IF_HZ } from './kit.js';

export const RECEIVERS = 2;
export const ADC_BITS = 12;

const CHANNEL_IDS = ['voltage0', 'voltage1'];
const OSCILLATOR = 'altvoltage0';
/** RX1's I and Q and then RX2's, as 16-bit words. */
const FRAME = { mask: '0000000f', frameBytes: 8 };
const WIDEST_FILTER_HZ = 56e6;
const FIR_ENABLED = 'voltage_filter_fir_en';
/** Lower rates need the FIR filter. */
export const MIN_RATE_HZ = 2_083_334;
const FILTER_SWITCHING_RATE_HZ = 3e6;
const QUIET_TRANSMITTER_DB = -80;
/** The synthesizers miss a frequency by a few hertz, which is less than this share of it. */
const ROUNDING = 1e-6;
/** A setting that is off by more than this share was not taken, or was lost. */
const MAX_ERROR = 1e-4;

interface Setting {
  readonly place: Place;
  readonly attribute: string;
  readonly value: number;
}

export interface PlutoParts {
  readonly radio: IioDevice;
  readonly stream: IioDevice;
  readonly queuedBuffers: number;
}

/** Gives the samples as they were on the air: the mixer in front mirrors the spectrum, which is undone here. */
export class PlutoReceiver implements Stateful<ReceiverState> {
  /** Of the Phaser's oscillator. Until a carrier is set it is unknown, and the Pluto's own frequency is reported. */
  private mixerHz?: number;
  private held?: ReceiverState;
  /** Those of the last `set`. */
  private settings: Setting[] = [];
  private open?: BufferShape;
  /** Stands in for the timestamps that buffers lack. */
  private samplesRead = 0;

  constructor(
    private readonly client: IioClient,
    private readonly parts: PlutoParts,
  ) {}

  async read(): Promise<ReceiverState> {
    const { client, mixerHz } = this;
    const { radio } = this.parts;
    const tunedHz = await client.readNumber(output(radio, OSCILLATOR), 'frequency');
    const sampleRateHz = await client.readNumber(input(radio, CHANNEL_IDS[0]), 'sampling_frequency');
    const gainsDb: number[] = [];
    for (const id of CHANNEL_IDS) gainsDb.push(await client.readNumber(input(radio, id), 'hardwaregain'));
    if (this.held && gainsDb[0] !== gainsDb[1]) throw client.dialogue.doubt('has unequal gains on its two channels');
    return { carrierHz: mixerHz === undefined ? tunedHz : mixerHz - tunedHz, sampleRateHz, gainDb: gainsDb[0] };
  }

  /** Drops the queued buffers too. */
  async set({ carrierHz, sampleRateHz, gainDb }: ReceiverState): Promise<ReceiverState> {
    const { radio } = this.parts;
    const first = input(radio, CHANNEL_IDS[0]);
    this.settings = [];
    await this.closeBuffer();
    await this.setRate(Math.round(sampleRateHz));
    await this.adjust(debug(radio), 'loopback', 0);
    await this.adjust(first, 'rf_bandwidth', Math.round(Math.min(sampleRateHz, WIDEST_FILTER_HZ)));
    await this.adjust(output(radio, OSCILLATOR), 'frequency', IF_HZ);
    for (const id of CHANNEL_IDS) {
      await this.adjust(output(radio, id), 'hardwaregain', QUIET_TRANSMITTER_DB);
      await this.client.write(input(radio, id), 'gain_control_mode', 'manual');
      await this.adjust(input(radio, id), 'hardwaregain', gainDb);
    }
    this.mixerHz = carrierHz + IF_HZ;
    this.samplesRead = 0;
    this.held = await this.read();
    await this.requireSettings();
    return this.held;
  }

  async capture({ samples }: CaptureRequest): Promise<TimedSamples> {
    const { client } = this;
    const { stream, queuedBuffers } = this.parts;
    const { sampleRateHz } = this.held ?? (await this.read());
    if (this.open && this.open.samples !== samples) await this.closeBuffer();
    const buffer = { device: stream, samples, fillMs: (1000 * samples) / sampleRateHz, ...FRAME };
    if (!this.open) await client.openBuffer(buffer, Math.max(queuedBuffers, 1));
    this.open = buffer;
    const frames = await client.readBuffer(buffer);
    if (queuedBuffers === 0) await this.closeBuffer();

    const timeS = this.samplesRead / sampleRateHz;
    this.samplesRead += samples;
    return { timeS, ...converterFormat(ADC_BITS), shape: [RECEIVERS, samples], data: unmirror(frames, samples) };
  }

  /** Bypasses the FIR filter and the FPGA's decimator, which stay as the last program left them. */
  private async setRate(rateHz: number): Promise<void> {
    const { client } = this;
    const { radio, stream } = this.parts;
    const [converter, filter] = [input(radio, CHANNEL_IDS[0]), input(radio, 'out')];
    if ((await client.readNumber(filter, FIR_ENABLED)) !== 0) {
      // The filter cannot be switched off at a rate that needs it.
      const heldHz = await client.readNumber(converter, 'sampling_frequency');
      if (heldHz < MIN_RATE_HZ) await client.write(converter, 'sampling_frequency', FILTER_SWITCHING_RATE_HZ);
      await client.write(filter, FIR_ENABLED, 0);
    }
    await this.adjust(converter, 'sampling_frequency', rateHz);
    const madeHz = await client.readNumber(converter, 'sampling_frequency');
    await this.adjust(input(stream, CHANNEL_IDS[0]), 'sampling_frequency', madeHz);
  }

  /** Writes only what differs, since retuning takes long and may move RX2's phase against RX1's. */
  private async adjust(place: Place, attribute: string, value: number): Promise<void> {
    const held = await this.client.readNumber(place, attribute);
    try {
      if (Math.abs(held - value) > ROUNDING * Math.abs(value)) await this.client.write(place, attribute, value);
    } catch (error) {
      // The value may rest on an earlier setting that a restart has undone.
      if (codeOf(error) === 'DEVICE_REFUSED') await this.requireSettings();
      throw error;
    }
    this.settings.push({ place, attribute, value });
  }

  /** A restart between two writes undoes the first, and the state that is read back would be the maker's default. */
  private async requireSettings(): Promise<void> {
    for (const { place, attribute, value } of this.settings) {
      const held = await this.client.readNumber(place, attribute);
      if (Math.abs(held - value) <= MAX_ERROR * Math.abs(value)) continue;
      throw this.client.dialogue.doubt(`was sent ${attribute} ${value}, and holds ${held}`);
    }
  }

  private closeBuffer(): Promise<void> {
    this.open = undefined;
    return this.client.closeBuffer(this.parts.stream);
  }
}

/** From interleaved frames to one receiver after the other, conjugated. */
function unmirror(frames: Buffer, samples: number): Uint8Array {
  const codes = new Int16Array(2 * RECEIVERS * samples);
  for (let n = 0, from = 0; n < samples; n++) {
    for (let receiver = 0; receiver < RECEIVERS; receiver++, from += 4) {
      const to = 2 * (receiver * samples + n);
      codes[to] = frames.readInt16LE(from);
      codes[to + 1] = -frames.readInt16LE(from + 2);
    }
  }
  return bytesOf(codes);
}
