/** An AD936x radio's first transmitter, which the FPGA feeds from a looped buffer, or else from its tone generators. */
import { range } from '../../../core/arrays.js';
import { sinTurns } from '../../../core/portable-math.js';
import type { Range } from '../../../drivers/ranges.js';
import {
  decimal,
  KernelError,
  Setting,
  type Attribute,
  type Attributes,
  type Channel,
  type Device,
} from '../iio/model.js';
import type { SampleClock } from './sample-clock.js';

/** The tone generators count phase in 16 bits. */
const TONE_PERIOD = 1 << 16;
const TONE_NAMES = ['TX1_I_F1', 'TX1_I_F2', 'TX1_Q_F1', 'TX1_Q_F2'];

export interface Output {
  readonly on: boolean;
  readonly tunedHz: number;
  readonly gainDb: number;
  /** One period of I and Q, in units of full scale. It is the same array until it changes. */
  readonly period: Float32Array;
}

export type Emit = (output: Output) => void;

class Decimal implements Attribute {
  constructor(
    public value: number,
    private readonly limits: Range,
    private readonly onWrite: () => void,
    private readonly unit = '',
  ) {}

  read(): string {
    return `${this.value.toFixed(6)}${this.unit}`;
  }

  write(text: string): void {
    this.value = decimal(text, ...this.limits);
    this.onWrite();
  }
}

export class Transmitter {
  readonly chipChannels: readonly Channel[];
  readonly stream: Device;
  private readonly frequency: Setting;
  private readonly powerDown = new Setting(0, [0, 1], () => this.update());
  private readonly gains: readonly Decimal[];
  /** One switch for all tones. */
  private readonly tonesOn = new Setting(1, [0, 1], () => this.feed());
  private readonly tones = TONE_NAMES.map(() => ({
    frequency: new Setting(1e6, [0, 30.72e6], () => this.feed()),
    phase: new Setting(0, [0, 360_000], () => this.feed()),
    scale: new Decimal(0, [0, 1], () => this.feed()),
  }));
  private looped?: Float32Array;
  private period: Float32Array = new Float32Array(2);

  constructor(
    private readonly design: { readonly channels: number; readonly rangeHz: Range; readonly emit?: Emit },
    private readonly clock: SampleClock,
  ) {
    this.frequency = new Setting(2.45e9, design.rangeHz, () => this.update());
    this.gains = range(design.channels).map(() => new Decimal(-10, [-89.75, 0], () => this.update(), ' dB'));
    const shared = this.filterAttributes(40e6);
    const oscillator = { frequency: this.frequency, powerdown: this.powerDown };
    this.chipChannels = [
      { id: 'altvoltage1', name: 'TX_LO', type: 'output', attributes: oscillator },
      ...this.gains.map((hardwaregain, index): Channel => ({
        id: `voltage${index}`,
        type: 'output',
        attributes: { hardwaregain, ...shared },
      })),
    ];
    const samples = range(2).map((index): Channel => ({
      id: `voltage${index}`,
      type: 'output',
      scan: { index, format: 'le:S16/16>>0' },
      attributes: { sampling_frequency: clock.interpolator },
    }));
    const tones = this.tones.map((tone, index): Channel => ({
      id: `altvoltage${index}`,
      name: TONE_NAMES[index],
      type: 'output',
      attributes: { ...tone, raw: this.tonesOn },
    }));
    this.stream = {
      name: 'cf-ad9361-dds-core-lpc',
      channels: [...samples, ...tones],
      loop: (bytes) => this.loop(bytes),
    };
  }

  /** A direction's rate and bandwidth. Writing one calibrates the transmitter, which needs its oscillator. */
  filterAttributes(maxBandwidthHz: number): Attributes {
    const calibrating = (attribute: Required<Attribute>): Attribute => ({
      read: () => attribute.read(),
      write: (text) => {
        if (this.powerDown.value === 1) throw new KernelError('EFAULT');
        attribute.write(text);
      },
    });
    const bandwidth = new Setting(18e6, [200e3, maxBandwidthHz]);
    return { rf_bandwidth: calibrating(bandwidth), sampling_frequency: calibrating(this.clock.rate) };
  }

  /** The DAC takes the high 12 bits. */
  private loop(bytes?: Buffer): void {
    this.looped =
      bytes && Float32Array.from({ length: bytes.length / 2 }, (_, i) => (bytes.readInt16LE(2 * i) >> 4) / 2048);
    this.feed();
  }

  private feed(): void {
    this.period = this.looped ?? this.tonePeriod();
    this.update();
  }

  private tonePeriod(): Float32Array {
    if (this.tonesOn.value === 0 || this.tones.every(({ scale }) => scale.value === 0)) return new Float32Array(2);
    const period = new Float32Array(2 * TONE_PERIOD);
    this.tones.forEach(({ frequency, phase, scale }, index) => {
      const turns = Math.round((TONE_PERIOD * frequency.value) / this.clock.interpolator.read()) / TONE_PERIOD;
      for (let n = 0; n < TONE_PERIOD; n++) {
        period[2 * n + (index >> 1)] += scale.value * sinTurns(turns * n + phase.value / 360_000);
      }
    });
    return period;
  }

  private update(): void {
    const { powerDown, frequency, gains, period } = this;
    const gainDb = Math.round(4 * gains[0].value) / 4;
    this.design.emit?.({ on: powerDown.value === 0, tunedHz: frequency.value, gainDb, period });
  }
}
