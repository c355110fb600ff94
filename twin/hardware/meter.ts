import { slice, tabulate, valueAt, type ComplexVector } from '../../core/arrays.js';
import { powerOf, times, type Complex } from '../../core/complex.js';
import { energy } from '../../core/elementwise.js';
import { dbToAmplitude, dbToPower, powerToDb } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import { frequenciesOf, type MeterSpec, type MeterState } from '../../drivers/roles/meter.js';
import type { Slot, Timeline } from '../timeline.js';
import type { AntennaArray, Illumination } from './antenna-array.js';
import type { Impairments } from './impairments.js';

const MAX_POINTS = 100_001;
const STEADY = tabulate([1], () => ({ re: 1, im: 0 }));

export interface MeterDesign {
  readonly name: string;
  readonly spec: MeterSpec;
  readonly impairments: Impairments;
  readonly array: AntennaArray;
  readonly carrierHz: number;
  readonly sampleRateHz: number;
}

/** What reaches a meter's array. */
export interface Air {
  /** Per element, in the band of the sample rate. */
  readonly noisePower: number;
  /** From the transmitters, over one turn of the longest waveform. */
  signals(carrierHz: number): Pick<Illumination, 'rays' | 'samples'>;
  /** At each element, of a unit tone from the meter's own source. */
  tone(frequencyHz: number, sample: number): ComplexVector;
}

/** A power meter or a network analyser, on the first chain of an array. */
export class MeterHardware {
  state: MeterState;
  private readonly readings: Slot<number> = {};

  constructor(readonly design: MeterDesign) {
    const { spanHz, points, bandwidthHz, powerDbm } = design.spec;
    this.state = { centerHz: design.carrierHz, spanHz, points, bandwidthHz, powerDbm };
  }

  set(state: MeterState): void {
    const { centerHz, spanHz, points, bandwidthHz, powerDbm } = state;
    const maxPoints = this.design.spec.quantity === 's21' ? MAX_POINTS : 1;
    if (points < 1 || points > maxPoints) throw new RangeError(`it reads 1 to ${maxPoints} points, not ${points}`);
    if (!(
      spanHz >= 0 &&
      centerHz > (points > 1 ? spanHz / 2 : 0) &&
      bandwidthHz > 0 &&
      Number.isFinite(centerHz + bandwidthHz + powerDbm)
    )) {
      throw new RangeError('the frequencies, bandwidth or power are out of range');
    }
    this.state = state;
  }

  /** Takes a reading, and the time that it needs: a power in dB, or S21 with its parts side by side. */
  measure(air: Air, timeline: Timeline): Float64Array {
    const { name, spec, sampleRateHz } = this.design;
    const count = timeline.recall(this.readings) ?? 0;
    timeline.remember(this.readings, count + 1);
    const noise = timeline.noise(`${name} meter`, count);
    const pointSamples = sampleRateHz / this.state.bandwidthHz;
    const values = spec.quantity === 's21' ? this.sweep(air, timeline, noise) : this.power(air, timeline, noise);
    timeline.nowSamples += Math.ceil(this.state.points * pointSamples);
    return values;
  }

  private power(air: Air, timeline: Timeline, noise: Random): Float64Array {
    const { centerHz: carrierHz } = this.state;
    const signals = air.signals(carrierHz);
    const illumination = { ...signals, carrierHz, noisePower: 0 };
    const heard = this.design.array.receive(illumination, timeline, noise, (chains) => energy(slice(chains(), 0)));
    const amplitude = { re: Math.sqrt(heard / signals.samples), im: 0 };
    return Float64Array.of(powerToDb(powerOf(this.disturb(amplitude, air.noisePower, noise))));
  }

  private sweep(air: Air, timeline: Timeline, noise: Random): Float64Array {
    const { array, sampleRateHz } = this.design;
    const { bandwidthHz, powerDbm } = this.state;
    const frequenciesHz = frequenciesOf(this.state);
    return tabulate([frequenciesHz.length], (point) => {
      const carrierHz = frequenciesHz[point];
      const response = air.tone(carrierHz, timeline.nowSamples + (point * sampleRateHz) / bandwidthHz);
      const rays = [{ response, signal: STEADY, firstSample: 0 }];
      const illumination = { rays, samples: 1, carrierHz, noisePower: 0 };
      const heard = array.receive(illumination, timeline, noise, (chains) => valueAt(chains(), 0));
      return this.disturb(heard, air.noisePower / dbToPower(powerDbm), noise);
    }).data;
  }

  /** Adds the meter's unsteady gain, and the share of the noise that lies in its bandwidth. */
  private disturb(value: Complex, noisePower: number, noise: Random): Complex {
    const { impairments, sampleRateHz } = this.design;
    const deviation = Math.sqrt((noisePower * this.state.bandwidthHz) / sampleRateHz / 2);
    const { re, im } = times(value, { re: dbToAmplitude(impairments.readingErrorDb * noise.normal()), im: 0 });
    return { re: re + deviation * noise.normal(), im: im + deviation * noise.normal() };
  }
}
