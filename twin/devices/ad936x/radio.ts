/** An AD936x radio as its iiod shows it. What it is cabled to is up to whoever builds it. */
import { range } from '../../../core/arrays.js';
import { dbToAmplitude } from '../../../core/portable-math.js';
import { bytesOf } from '../../../core/samples.js';
import { gainsDbAt } from '../../../drivers/ad936x/pluto.js';
import { TWIN_MARK } from '../../../drivers/iio/context.js';
import type { Range } from '../../../drivers/ranges.js';
import type { Simulation } from '../emulator.js';
import { Choice, decimal, Setting, type Attribute, type Channel, type Context, type Device } from '../iio/model.js';
import { SampleClock } from './sample-clock.js';
import { Transmitter, type Emit } from './transmitter.js';

/** Sending a buffer on takes this long, and what arrives meanwhile is lost. */
const GAP_S = [1e-3, 5e-3] as const;
const MAX_CODE = 2047;

export interface RadioDesign {
  readonly name: string;
  readonly model: string;
  readonly serial: string;
  readonly channels: number;
  readonly rangeHz: Range;
  /** From the antennas to full scale at a gain of 0 dB. */
  readonly frontEndDb: number;
  /** A mixer whose oscillator is above the carrier turns Q over. */
  readonly mirrored?: boolean;
  /** The carrier that reaches a receiver at this frequency. Nothing does if it is not positive. */
  carrierAt(tunedHz: number): number;
  readonly emit?: Emit;
}

/** One receiver's gain. Until it is made manual it ignores what it is told, and stays at its most. */
class Gain implements Attribute {
  readonly mode = new Choice(['slow_attack', 'fast_attack', 'hybrid', 'manual']);
  private manualDb = Infinity;

  constructor(private readonly frequency: Setting) {}

  get db(): number {
    const [least, most] = gainsDbAt(this.frequency.value);
    return this.mode.value === 'manual' ? Math.max(least, Math.min(this.manualDb, most)) : most;
  }

  read(): string {
    return `${this.db.toFixed(6)} dB`;
  }

  write(text: string): void {
    const db = Math.trunc(decimal(text, ...gainsDbAt(this.frequency.value)));
    if (this.mode.value === 'manual') this.manualDb = db;
  }
}

export class Radio {
  readonly context: Context;
  private readonly frequency: Setting;
  private readonly gains: readonly Gain[];
  private readonly clock = new SampleClock();
  /** Other than 0, the receivers get the transmitters' samples in place of the antennas'. */
  private readonly loopback = new Setting(0, [0, 2]);

  constructor(
    private readonly design: RadioDesign,
    private readonly simulation: Simulation,
  ) {
    const { model, serial, channels, rangeHz } = design;
    const { clock, loopback } = this;
    this.frequency = new Setting(2.4e9, rangeHz);
    this.gains = range(channels).map(() => new Gain(this.frequency));
    const transmitter = new Transmitter(design, clock);
    const shared = transmitter.filterAttributes(56e6);
    const chip: Channel[] = [
      ...this.gains.map((gain, index): Channel => ({
        id: `voltage${index}`,
        type: 'input',
        attributes: { gain_control_mode: gain.mode, hardwaregain: gain, ...shared },
      })),
      { id: 'altvoltage0', name: 'RX_LO', type: 'output', attributes: { frequency: this.frequency } },
      { id: 'out', type: 'input', attributes: { voltage_filter_fir_en: clock.firEnabled } },
      ...transmitter.chipChannels,
    ];
    this.context = {
      attributes: { hw_model: model, hw_serial: serial, [TWIN_MARK]: '1' },
      devices: [{ name: 'ad9361-phy', channels: chip, debugAttributes: { loopback } }, this.stream, transmitter.stream],
    };
  }

  private get stream(): Device {
    const { clock } = this;
    const listen = (samples: number): Int16Array => this.listen(samples);
    return {
      name: 'cf-ad9361-lpc',
      channels: range(2 * this.design.channels).map((index) => ({
        id: `voltage${index}`,
        type: 'input',
        scan: { index, format: 'le:S12/16>>0' },
        attributes: { sampling_frequency: clock.decimator },
      })),
      sampleRateHz: () => clock.decimator.read(),
      fill: (samples, mask) => this.frames(clock.stream(samples, listen), mask),
    };
  }

  /** The receivers' codes at the highest of their gains, one after the other, as the twin's hardware gives them. */
  private listen(samples: number): Int16Array {
    const { design } = this;
    const { name, channels, frontEndDb } = design;
    const { world } = this.simulation;
    const carrierHz = design.carrierAt(this.frequency.value);
    if (carrierHz <= 0 || this.loopback.value !== 0) return new Int16Array(2 * channels * samples);

    const state = { carrierHz, gainDb: this.highestGainDb + frontEndDb, sampleRateHz: world.config.sampleRateHz };
    world.set({ device: name, role: 'receiver', state });
    const { startSample, data } = world.capture(name, samples, 1);
    world.advance(world.timeline.noise(`${name} gap`, startSample).uniform(...GAP_S));
    return new Int16Array(new Uint8Array(data).buffer);
  }

  /** Interleaves the streams in the mask. */
  private frames(codes: Int16Array, mask: number): Uint8Array {
    const { channels, mirrored } = this.design;
    const samples = codes.length / (2 * channels);
    const streams = range(2 * channels).filter((stream) => mask & (1 << stream));
    const frames = new Int16Array(samples * streams.length);
    streams.forEach((stream, place) => {
      const [receiver, part] = [stream >> 1, stream & 1];
      const factor = (mirrored && part === 1 ? -1 : 1) * dbToAmplitude(this.gains[receiver].db - this.highestGainDb);
      for (let n = 0; n < samples; n++) {
        const code = Math.round(factor * codes[2 * (receiver * samples + n) + part]);
        frames[n * streams.length + place] = Math.min(code, MAX_CODE);
      }
    });
    return bytesOf(frames);
  }

  private get highestGainDb(): number {
    return Math.max(...this.gains.map(({ db }) => db));
  }
}
