import { complexArray, type ComplexMatrix } from '../../core/arrays.js';
import { scale } from '../../core/elementwise.js';
import { dbToAmplitude } from '../../core/portable-math.js';
import type { TransmitterSpec, TransmitterState } from '../../drivers/roles/transmitter.js';
import type { Emission } from '../scene/renderer.js';
import type { Timeline } from '../timeline.js';
import type { AntennaArray } from './antenna-array.js';

const MOST_WAVEFORM_VALUES = 1 << 24;

/** Waveform memory, played in a loop through an array. */
export class TransmitterHardware {
  state: TransmitterState;
  /** channels × samples */
  waveform: ComplexMatrix;

  constructor(
    spec: TransmitterSpec,
    private readonly array: AntennaArray,
    carrierHz: number,
  ) {
    this.state = { on: false, carrierHz, powerDbm: spec.powerDbm };
    this.waveform = complexArray([spec.channels, 1]);
  }

  set(state: TransmitterState): void {
    if (!(state.carrierHz > 0) || !Number.isFinite(state.carrierHz + state.powerDbm)) {
      throw new RangeError('the carrier or power is out of range');
    }
    this.state = state;
  }

  /** Writes interleaved values into one channel of a waveform that is `samples` long. */
  load(channel: number, samples: number, firstSample: number, values: Float32Array): void {
    const [channels] = this.waveform.shape;
    if (samples < 1 || channels * samples > MOST_WAVEFORM_VALUES) {
      throw new RangeError(
        `a waveform has 1 to ${Math.floor(MOST_WAVEFORM_VALUES / channels)} samples, not ${samples}`,
      );
    }
    if (channel >= channels || firstSample + values.length / 2 > samples)
      throw new RangeError('the piece lies outside the waveform');
    if (samples !== this.waveform.shape[1]) this.waveform = complexArray([channels, samples]);
    this.waveform.data.set(values, 2 * (channel * samples + firstSample));
  }

  /** What is on the air, in √mW, if anything is. */
  emission(timeline: Timeline): Emission | undefined {
    const { on, carrierHz, powerDbm } = this.state;
    if (!on) return undefined;
    const period = this.array.transmit(scale(this.waveform, dbToAmplitude(powerDbm)), carrierHz, timeline);
    return { from: this.array, carrierHz, period };
  }
}
