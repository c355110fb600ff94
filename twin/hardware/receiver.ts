import { range, slice, tabulate, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { hadamard, rescale, scale } from '../../core/elementwise.js';
import { dbToAmplitude, phasor } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import type { ReceiverSpec, ReceiverState } from '../../drivers/roles/receiver.js';
import type { Slot, Timeline } from '../timeline.js';
import type { AntennaArray, Illumination } from './antenna-array.js';
import { demodulatorOf, digitize } from './converter.js';
import { FeedbackReporter } from './feedback.js';
import type { Impairments } from './impairments.js';

export interface ReceiverDesign {
  readonly name: string;
  readonly spec: ReceiverSpec;
  readonly impairments: Impairments;
  readonly array: AntennaArray;
  readonly carrierHz: number;
  readonly sampleRateHz: number;
}

/** Where the oscillator's phase had wandered to, and when. */
interface Wander {
  readonly turns: number;
  readonly atSamples: number;
}

/** The RF chains behind an array: one oscillator for all, then gain, IQ demodulator and converter for each. */
export class ReceiverHardware {
  state: ReceiverState;
  readonly reporter?: FeedbackReporter;
  private readonly demodulate?: (chains: ComplexMatrix) => void;
  private readonly chainErrors: readonly (Complex | undefined)[];
  private readonly captures: Slot<number> = {};
  private readonly wander: Slot<Wander> = {};

  /** @param random draws the phases of the DC offsets */
  constructor(
    readonly design: ReceiverDesign,
    random: Random,
  ) {
    const { spec, impairments, carrierHz, sampleRateHz } = design;
    this.state = { carrierHz, sampleRateHz, gainDb: 0 };
    if (spec.feedbackBits) this.reporter = new FeedbackReporter(spec.feedbackBits, spec.adcBits);
    const level = dbToAmplitude(impairments.dcOffsetDbfs ?? -Infinity);
    const dcOffsets = range(spec.channels).map(() => phasor(random.uniform(), level));
    this.demodulate = demodulatorOf(impairments, dcOffsets);
    this.chainErrors = range(spec.channels).map((chain) => {
      if (spec.gains) return { re: spec.gains[2 * chain], im: spec.gains[2 * chain + 1] };
      const [gainDb, phaseDeg] = [impairments.chainGainDb.at(chain) ?? 0, impairments.chainPhaseDeg.at(chain) ?? 0];
      return gainDb === 0 && phaseDeg === 0 ? undefined : phasor(phaseDeg / 360, dbToAmplitude(gainDb));
    });
  }

  /** The whole twin runs at the rig's sample rate, so that is the one it acknowledges. */
  set({ carrierHz, gainDb }: ReceiverState): void {
    if (!(carrierHz > 0) || !Number.isFinite(carrierHz + gainDb))
      throw new RangeError('the carrier or gain is out of range');
    this.state = { ...this.state, carrierHz, gainDb };
  }

  /** The bytes of a capture that starts now. The clock is the caller's to move. */
  capture(illumination: Illumination, timeline: Timeline): Uint8Array {
    const { name, spec, array } = this.design;
    const count = timeline.recall(this.captures) ?? 0;
    timeline.remember(this.captures, count + 1);
    const noise = timeline.noise(name, count);

    return array.receive(illumination, timeline, noise, (outputs) => {
      const oscillator = this.oscillatorError(illumination.samples, timeline, noise);
      const chains = rescale(outputs(), dbToAmplitude(this.state.gainDb));
      this.chainErrors.forEach((error, index) => {
        if (!error && !oscillator) return;
        const chain = slice(chains, index);
        if (error) chain.data.set(scale(chain, error).data);
        if (oscillator) chain.data.set(hadamard(chain, oscillator).data);
      });
      this.demodulate?.(chains);
      return digitize(chains, spec.adcBits);
    });
  }

  /** exp(jφ) for each sample. φ turns at the carrier offset, and walks with a variance of 2π · linewidth a second. */
  private oscillatorError(samples: number, timeline: Timeline, noise: Random): ComplexVector | undefined {
    const { impairments, sampleRateHz } = this.design;
    const { carrierOffsetHz, linewidthHz } = impairments;
    if (carrierOffsetHz === 0 && linewidthHz === 0) return undefined;
    const stepTurns = Math.sqrt(linewidthHz / (2 * Math.PI * sampleRateHz));
    const last = timeline.recall(this.wander) ?? { turns: 0, atSamples: 0 };
    const start = timeline.nowSamples;
    let turns = last.turns + stepTurns * Math.sqrt(start - last.atSamples) * noise.normal();
    const error = tabulate([samples], (n) => {
      const value = phasor(turns + (carrierOffsetHz * (start + n)) / sampleRateHz);
      turns += stepTurns * noise.normal();
      return value;
    });
    timeline.remember(this.wander, { turns, atSamples: start + samples });
    return error;
  }
}
