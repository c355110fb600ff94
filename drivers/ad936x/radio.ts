/** An AD9361, AD9363 or AD9364 behind iiod: what its receivers and its transmitter have in common. */
import { z } from 'zod';
import { codeOf } from '../../core/errors.js';
import type { Device } from '../driver.js';
import { debug, input, output, type IioClient, type Place } from '../iio/client.js';
import { identityOf, type IioContext, type IioDevice } from '../iio/context.js';
import type { Range } from '../ranges.js';

export const CONVERTER_BITS = 12;
/** Lower rates need the FIR filter. */
export const SAMPLE_RATES_HZ: Range = [2_083_334, 61_440_000];
export const CHANNEL_IDS = ['voltage0', 'voltage1'];
export const TRANSMIT_OSCILLATOR = 'altvoltage1';
/** The kernel cuts a buffer down to a multiple of this. */
export const BUFFER_STEP_BYTES = 8;
/** Of I and Q together. */
export const SAMPLE_BYTES = 4;

const FIR_ENABLED = 'voltage_filter_fir_en';
const CALIBRATING = ['sampling_frequency', 'rf_bandwidth', FIR_ENABLED];
const FILTER_SWITCHING_RATE_HZ = 3e6;
/** The synthesizers miss a frequency by up to this. */
const ROUNDING_HZ = 5;
/** A setting that is off by more than this share was not taken, or was lost. */
const MAX_ERROR = 1e-4;

export const queueSettings = z.strictObject({
  queuedBuffers: z
    .int()
    .min(0)
    .max(64)
    .default(0)
    .describe('Buffers that the kernel keeps filling between captures; 0 starts and stops it for each'),
  staleCaptures: z
    .int()
    .min(0)
    .max(100)
    .optional()
    .describe('Captures to throw away after each change of state; by default queuedBuffers'),
});

export interface Radio {
  readonly client: IioClient;
  readonly context: IioContext;
  /** The chip itself. Its samples pass through other devices, in the FPGA. */
  readonly chip: IioDevice;
}

export async function findRadio(client: IioClient): Promise<Radio> {
  const context = await client.context();
  return { client, context, chip: await client.find(context, 'ad9361-phy') };
}

export function radioIdentity({ context }: Radio): Omit<Device, 'roles'> {
  const { hw_model: model = 'AD9361', hw_serial: serial, fw_version: firmware } = context.attributes;
  return identityOf(context, { model, serial, firmware });
}

/** Refuses a radio that lacks so many channels, or sends their samples in another format. */
export async function findStream(radio: Radio, name: string, channels: number, format: string): Promise<IioDevice> {
  const { client, context } = radio;
  const stream = await client.find(context, name);
  const formats = stream.channels.flatMap(({ scan }) => scan?.format ?? []);
  if (formats.length < 2 * channels) {
    const streams = `it streams ${formats.length} channels of I or Q, not ${2 * channels}`;
    throw client.dialogue.mismatch(channels > 1 ? `${streams}, so it is not in its two-channel (2r2t) mode` : streams);
  }
  const other = formats.find((each) => each !== format);
  if (other) throw client.dialogue.mismatch(`its samples are ${other}, not ${format}`);
  return stream;
}

/** The places of the chip's transmitters, of which it shows one or two. */
export function transmittersOf({ chip }: Radio): Place[] {
  const isShown = (id: string): boolean => chip.channels.some((channel) => channel.output && channel.id === id);
  return CHANNEL_IDS.filter(isShown).map((id) => output(chip, id));
}

/** The attributes that make up one state of a role. They are remembered, so that a restart shows. */
export class Configuration {
  private readonly written: { readonly place: Place; readonly attribute: string; readonly value: number }[] = [];

  constructor(private readonly radio: Radio) {}

  /**
   * Sets the one rate of both directions. It bypasses the FIR filter, the loopback and the FPGA's rate converter,
   * which stay as the last program left them.
   *
   * @param stream a channel of the FPGA's device
   */
  async setRate(sampleRateHz: number, stream: Place): Promise<void> {
    const { client, chip } = this.radio;
    const [converter, filter] = [input(chip, CHANNEL_IDS[0]), input(chip, 'out')];
    if ((await client.readNumber(filter, FIR_ENABLED)) !== 0) {
      // The filter cannot be switched off at a rate that needs it.
      const heldHz = await client.readNumber(converter, 'sampling_frequency');
      if (heldHz < SAMPLE_RATES_HZ[0]) await this.write(converter, 'sampling_frequency', FILTER_SWITCHING_RATE_HZ);
      await this.write(filter, FIR_ENABLED, 0);
    }
    await this.set(converter, 'sampling_frequency', Math.round(sampleRateHz));
    await this.set(stream, 'sampling_frequency', await client.readNumber(converter, 'sampling_frequency'));
    await this.set(debug(chip), 'loopback', 0);
  }

  /** Writes only what differs, since retuning takes long and moves the oscillator's phase. */
  async set(place: Place, attribute: string, value: number): Promise<void> {
    const { client } = this.radio;
    const held = await client.readNumber(place, attribute);
    try {
      if (!isSame(attribute, held, value)) await this.write(place, attribute, value);
    } catch (error) {
      // The value may rest on an earlier setting that a restart has undone.
      if (codeOf(error) === 'DEVICE_REFUSED') await this.confirm();
      throw error;
    }
    this.written.push({ place, attribute, value });
  }

  /** A restart between two writes undoes the first, and the state that is read back would be the maker's default. */
  async confirm(): Promise<void> {
    const { client } = this.radio;
    for (const { place, attribute, value } of this.written) {
      const held = await client.readNumber(place, attribute);
      if (Math.abs(held - value) <= MAX_ERROR * Math.abs(value)) continue;
      throw client.dialogue.doubt(`was sent ${attribute} ${value}, and holds ${held}`);
    }
  }

  /** A new rate or bandwidth makes the chip calibrate its transmitter, which fails while that oscillator is off. */
  private async write(place: Place, attribute: string, value: number): Promise<void> {
    const { client, chip } = this.radio;
    const oscillator = output(chip, TRANSMIT_OSCILLATOR);
    const wakes = CALIBRATING.includes(attribute) && (await client.readNumber(oscillator, 'powerdown')) === 1;
    if (wakes) await client.write(oscillator, 'powerdown', 0);
    await client.write(place, attribute, value);
    if (wakes) await client.write(oscillator, 'powerdown', 1);
  }
}

function isSame(attribute: string, held: number, wanted: number): boolean {
  return Math.abs(held - wanted) <= (attribute.endsWith('frequency') ? ROUNDING_HZ : 0);
}
