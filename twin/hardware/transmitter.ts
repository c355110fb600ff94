import { complexArray, type ComplexMatrix } from '../../core/arrays.js';
import { scale } from '../../core/elementwise.js';
import { dbToAmplitude } from '../../core/portable-math.js';
import type { TransmitterSpec, TransmitterState } from '../../drivers/roles/transmitter.js';
import type { Emission } from '../scene/emission.js';
import type { AntennaArray } from './antenna-array.js';

const MAX_WAVEFORM_VALUES = 1 << 24;

/** Waveform memory, played in a loop through an array. */
export class TransmitterHardware {
  state: TransmitterState;
  /** channels × samples */
  waveform: ComplexMatrix;
  private last?: { readonly causes: readonly unknown[]; readonly emission: Emission };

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
    if (samples < 1 || channels * samples > MAX_WAVEFORM_VALUES) {
      throw new RangeError(`a waveform has 1 to ${Math.floor(MAX_WAVEFORM_VALUES / channels)} samples, not ${samples}`);
    }
    if (channel >= channels || firstSample + values.length / 2 > samples)
      throw new RangeError('the piece lies outside the waveform');
    if (samples !== this.waveform.shape[1]) this.waveform = complexArray([channels, samples]);
    this.waveform.data.set(values, 2 * (channel * samples + firstSample));
    this.last = undefined;
  }

  /** What is on the air, in √mW, if anything is. It is the same object until something changes. */
  emission(): Emission | undefined {
    const { state, waveform, array } = this;
    if (!state.on) return undefined;
    const causes = [state, waveform, array.shifters?.state];
    if (!this.last?.causes.every((cause, index) => cause === causes[index])) {
      const { carrierHz, powerDbm } = state;
      const periods = array.transmit(scale(waveform, dbToAmplitude(powerDbm)), carrierHz);
      this.last = { causes, emission: { from: array, carrierHz, periods, table: array.shifters?.state.table } };
    }
    return this.last.emission;
  }
}
