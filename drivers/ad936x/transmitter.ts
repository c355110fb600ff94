import { complexArray, copy, type ComplexMatrix } from '../../core/arrays.js';
import { BeamrigError } from '../../core/errors.js';
import { dbToAmplitude } from '../../core/portable-math.js';
import { bytesOf } from '../../core/samples.js';
import { output } from '../iio/client.js';
import type { IioDevice } from '../iio/context.js';
import { peakDb, tooStrong, type TransmitterRole, type TransmitterState } from '../roles/transmitter.js';
import { BUFFER_STEP_BYTES, CHANNEL_IDS, Configuration, CONVERTER_BITS, SAMPLE_BYTES } from './radio.js';
import { findStream, TRANSMIT_OSCILLATOR, transmittersOf, type Radio } from './radio.js';

/** A waveform's peak stays this far below full scale, as in the maker's examples: interpolation overshoots. */
export const HEADROOM_DB = 6;
export const MIN_GAIN_DB = -89.75;

const GAIN_STEP_DB = 0.25;
const WIDEST_FILTER_HZ = 40e6;
/** A shorter loop would keep the DMA restarting, so a waveform is repeated until it is this long. */
const MIN_LOOP_SAMPLES = 1024;

/** Loops a waveform in the radio's own memory, on its first transmitter. The loop ends with the connection. */
export class Ad936xTransmitter implements TransmitterRole {
  private waveform: ComplexMatrix = complexArray([1, 1]);
  private sampleRateHz?: number;
  private held?: { readonly state: TransmitterState; readonly configuration: Configuration };
  private isLooping = false;

  /** @param fullScaleDbm the power of a full-scale tone with no attenuation */
  private constructor(
    private readonly radio: Radio,
    private readonly stream: IioDevice,
    private readonly fullScaleDbm: number,
  ) {}

  static async find(radio: Radio, fullScaleDbm: number): Promise<Ad936xTransmitter> {
    const stream = await findStream(radio, 'cf-ad9361-dds-core-lpc', 1, 'le:S16/16>>0');
    return new Ad936xTransmitter(radio, stream, fullScaleDbm);
  }

  useSampleRate(sampleRateHz: number): void {
    this.sampleRateHz = sampleRateHz;
  }

  /** It goes out with the next `set`, since its scale depends on the power. */
  load(waveform: ComplexMatrix): Promise<void> {
    this.waveform = copy(waveform);
    return Promise.resolve();
  }

  /** As it is found, it counts as on while its oscillator runs, since that leaks out. */
  async read(): Promise<TransmitterState> {
    const { client, chip } = this.radio;
    if (this.held) {
      await this.held.configuration.confirm();
      if (this.isLooping && !(await client.hasBuffer(this.stream))) throw this.stopped();
      return this.held.state;
    }
    return {
      on: (await client.readNumber(output(chip, TRANSMIT_OSCILLATOR), 'powerdown')) === 0,
      carrierHz: await client.readNumber(output(chip, TRANSMIT_OSCILLATOR), 'frequency'),
      powerDbm: this.fullScaleDbm + (await client.readNumber(output(chip, CHANNEL_IDS[0]), 'hardwaregain')),
    };
  }

  async set(state: TransmitterState): Promise<TransmitterState> {
    const configuration = new Configuration(this.radio);
    this.held = undefined;
    await (state.on ? this.switchOn(state, configuration) : this.switchOff(configuration));
    this.held = { state, configuration };
    return this.read();
  }

  private async switchOff(configuration: Configuration): Promise<void> {
    for (const place of transmittersOf(this.radio)) await configuration.set(place, 'hardwaregain', MIN_GAIN_DB);
    await configuration.set(output(this.radio.chip, TRANSMIT_OSCILLATOR), 'powerdown', 1);
    await this.endLoop();
  }

  /** The attenuator opens last, so that nothing goes out at another carrier or level. */
  private async switchOn({ carrierHz, powerDbm }: TransmitterState, configuration: Configuration): Promise<void> {
    const { radio, stream, sampleRateHz } = this;
    const { client, chip } = radio;
    const { gainDb, amplitude } = this.levelsFor(powerDbm);
    const [first, ...others] = transmittersOf(radio);
    await client.write(first, 'hardwaregain', MIN_GAIN_DB);
    for (const place of others) await configuration.set(place, 'hardwaregain', MIN_GAIN_DB);
    await this.endLoop();
    // The FPGA's tones take over whenever a buffer closes.
    for (const { id } of stream.channels.filter(({ scan }) => !scan)) {
      await configuration.set(output(stream, id), 'scale', 0);
    }
    if (sampleRateHz !== undefined) {
      await configuration.setRate(sampleRateHz, output(stream, CHANNEL_IDS[0]));
      await configuration.set(first, 'rf_bandwidth', Math.round(Math.min(sampleRateHz, WIDEST_FILTER_HZ)));
    }
    await configuration.set(output(chip, TRANSMIT_OSCILLATOR), 'powerdown', 0);
    await configuration.set(output(chip, TRANSMIT_OSCILLATOR), 'frequency', Math.round(carrierHz));
    const frames = loopOf(this.waveform, amplitude);
    await client.loopBuffer({ device: stream, samples: frames.length / SAMPLE_BYTES, streams: 2 }, frames);
    this.isLooping = true;
    await configuration.set(first, 'hardwaregain', gainDb);
  }

  /** The attenuator takes whole steps, and the samples' amplitude the rest. */
  private levelsFor(powerDbm: number): { gainDb: number; amplitude: number } {
    const { fullScaleDbm } = this;
    const { subject } = this.radio.client.dialogue;
    const maxDbm = fullScaleDbm - HEADROOM_DB - peakDb(this.waveform);
    const gainDb = GAIN_STEP_DB * Math.ceil((powerDbm - maxDbm) / GAIN_STEP_DB - 1e-9);
    if (gainDb > 0) throw tooStrong(subject, powerDbm, maxDbm);
    if (gainDb >= MIN_GAIN_DB) return { gainDb, amplitude: dbToAmplitude(powerDbm - fullScaleDbm - gainDb) };
    throw new BeamrigError({
      code: 'DEVICE_REFUSED',
      problem: `${subject} cannot send this waveform at ${powerDbm} dBm: its attenuator ends at ${(maxDbm + MIN_GAIN_DB).toFixed(1)} dBm.`,
      cure: 'Fit an attenuator, and lower transmitter.fullScaleDbm by as much.',
    });
  }

  /** A loop that has ended by itself must not be covered up by the next one. */
  private async endLoop(): Promise<void> {
    const { isLooping } = this;
    this.isLooping = false;
    if (!(await this.radio.client.closeBuffer(this.stream)) && isLooping) throw this.stopped();
  }

  private stopped(): BeamrigError {
    return this.radio.client.dialogue.doubt('has stopped playing its waveform');
  }
}

/** Whole periods, as the DAC's codes in the high bits of 16. */
function loopOf({ data, shape: [, samples] }: ComplexMatrix, amplitude: number): Uint8Array {
  const step = BUFFER_STEP_BYTES / SAMPLE_BYTES;
  const least = Math.ceil(MIN_LOOP_SAMPLES / samples);
  const periods = (least * samples) % step === 0 ? least : step * Math.ceil(least / step);
  const fullScale = 1 << (CONVERTER_BITS - 1);
  const codes = Int16Array.from(data, (value) => Math.round(value * amplitude * fullScale) << (16 - CONVERTER_BITS));
  const loop = new Int16Array(periods * codes.length);
  for (let period = 0; period < periods; period++) loop.set(codes, period * codes.length);
  return bytesOf(loop);
}
