/** What sets a radio's sample rate and passband: its converters' clock, the chip's FIR filter, and the FPGA's two rate converters. */
import { range } from '../../../core/arrays.js';
import { KernelError, whole, type Attribute } from '../iio/model.js';

const MAX_RATE_HZ = 61.44e6;
const MIN_RATE_HZ = 2_083_333;
/** The FIR filter decimates by up to four. */
const MIN_FILTERED_RATE_HZ = 520_833;
const FPGA_FACTOR = 8;
/** A half-band low-pass filter, in 512ths. It stands for whichever filter was loaded. */
const TAPS = [3, 0, -25, 0, 150, 256, 150, 0, -25, 0, 3];

/** The FPGA's decimator or interpolator, as the rate on its far side. */
class RateConverter implements Attribute {
  factor = 1;

  constructor(private readonly converterRateHz: () => number) {}

  read(): number {
    return Math.floor(this.converterRateHz() / this.factor);
  }

  write(text: string): void {
    const rateHz = whole(text, 1, MAX_RATE_HZ);
    const factor = [1, FPGA_FACTOR].find((each) => Math.floor(this.converterRateHz() / each) === rateHz);
    if (!factor) throw new KernelError('EINVAL');
    this.factor = factor;
  }
}

export class SampleClock {
  readonly decimator = new RateConverter(() => this.rateHz);
  readonly interpolator = new RateConverter(() => this.rateHz);
  private rateHz = 30.72e6;
  private filtered = false;

  readonly rate: Required<Attribute> = {
    read: () => this.rateHz,
    write: (text) => void (this.rateHz = whole(text, this.filtered ? MIN_FILTERED_RATE_HZ : MIN_RATE_HZ, MAX_RATE_HZ)),
  };

  readonly firEnabled: Attribute = {
    read: () => Number(this.filtered),
    write: (text) => {
      const filtered = whole(text, 0, 1) === 1;
      if (!filtered && this.rateHz < MIN_RATE_HZ) throw new KernelError('EINVAL');
      this.filtered = filtered;
    },
  };

  /**
   * @param convert gives so many samples of each receiver, one receiver after the other, with I and Q interleaved
   * @returns `samples` of each, in the same layout, after the filter and the decimator
   */
  stream(samples: number, convert: (samples: number) => Int16Array): Int16Array {
    const [{ filtered }, decimation] = [this, this.decimator.factor];
    if (!filtered && decimation === 1) return convert(samples);
    const taps = filtered ? TAPS : [512];
    const converted = samples * decimation + taps.length;
    const codes = convert(converted);
    return Int16Array.from(range((codes.length / converted) * samples), (index) => {
      const [receiver, sample] = [Math.floor(index / 2 / samples), (index >> 1) % samples];
      const first = 2 * (receiver * converted + sample * decimation) + (index & 1);
      return Math.round(taps.reduce((sum, tap, k) => sum + tap * codes[first + 2 * k], 0) / 512);
    });
  }
}
