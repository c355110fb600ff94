import { reshape, sizeOf, toComplex, type ComplexVector } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { feedbackLevels, type FeedbackLevels } from '../../core/signal/feedback.js';
import { demodulateOfdm, type OfdmFormat } from '../../core/signal/ofdm.js';
import { byteLengthOf, decodeSamples } from '../../core/samples.js';
import { converterFormat } from '../../drivers/roles/receiver.js';
import type { Slot, Timeline } from '../timeline.js';

/** A user that demodulates what it has captured, and sends back a few bits of each value. */
export class FeedbackReporter {
  private readonly heard: Slot<{ readonly energy: number; readonly values: number }> = {};

  constructor(
    private readonly bits: number,
    private readonly adcBits: number | undefined,
  ) {}

  /** The quantiser is set for the mean power of all that the run has reported, these values included. */
  report(capture: Uint8Array, format: OfdmFormat, timeline: Timeline): FeedbackLevels {
    const symbols = demodulateOfdm(this.decode(capture), format);
    const before = timeline.recall(this.heard) ?? { energy: 0, values: 0 };
    const heard = { energy: before.energy + energy(symbols), values: before.values + sizeOf(symbols.shape) };
    timeline.remember(this.heard, heard);
    return feedbackLevels(symbols, this.bits, heard.energy / heard.values);
  }

  private decode(data: Uint8Array): ComplexVector {
    const format = converterFormat(this.adcBits);
    const shape = [data.length / byteLengthOf(format.dtype, [1])] as const;
    return reshape(toComplex(decodeSamples({ ...format, shape, data })), shape);
  }
}
