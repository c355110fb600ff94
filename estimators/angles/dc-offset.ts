/** A receiver's DC offset is the same in every snapshot, so it passes for a source: at 0° if the channels share it. */
import { z } from 'zod';
import { copy, type ComplexArray, type Shape } from '../../core/arrays.js';
import type { Warn } from '../../core/errors.js';
import { sumOfSquares } from '../../core/magnitude.js';
import { badSetting } from '../../core/validation.js';

export const removeMeanSetting = z
  .boolean()
  .optional()
  .describe("true subtracts each channel's mean, such as a DC offset; false keeps it without a warning");

/** The mean of N independent samples holds 1 / N of their power. One source exceeds k times that with a chance of e⁻ᵏ. */
const MAX_SHARE_OVER_CHANCE = 14;

/** The samples to estimate from, with time along the last axis. A constant may be a true tone, so by default it stays. */
export function handleDcOffset<S extends Shape>(
  samples: ComplexArray<S>,
  removeMean: boolean | undefined,
  warn: Warn,
): ComplexArray<S> {
  if (removeMean === false) return samples;
  const count = samples.shape[samples.shape.length - 1];
  const means = channelMeans(samples.data, count);
  if (removeMean) {
    if (count === 1) throw badSetting(['removeMean'], 'would leave nothing of a single snapshot.', 'Leave it out.');
    return withoutOffsets(samples, means);
  }
  warnOfDcOffset(means, sumOfSquares(samples.data) / count, count, warn);
  return samples;
}

/** @param power the mean of a snapshot, summed over the channels */
export function warnOfDcOffset(means: Float64Array, power: number, count: number, warn: Warn): void {
  const share = means.reduce((sum, part) => sum + part * part, 0) / power;
  if (share * count > MAX_SHARE_OVER_CHANCE) {
    warn(
      'DC_OFFSET',
      `A constant holds ${Number((100 * share).toPrecision(2))}% of the power, and counts as a source. ` +
        "If it is the receiver's DC offset, set removeMean=true. If it is a tone on the carrier, set removeMean=false.",
    );
  }
}

/** @param offsets one for each channel, with I and Q side by side */
export function withoutOffsets<S extends Shape>(samples: ComplexArray<S>, offsets: Float64Array): ComplexArray<S> {
  const [centred, count] = [copy(samples), samples.shape[samples.shape.length - 1]];
  const { data } = centred;
  for (let i = 0; i < data.length; i++) data[i] -= offsets[2 * Math.floor(i / (2 * count)) + (i % 2)];
  return centred;
}

/** I and Q side by side. */
export function channelMeans(data: Float64Array, count: number): Float64Array {
  const means = new Float64Array(data.length / count);
  for (let channel = 0, at = 0; channel < means.length; channel += 2) {
    let re = 0, im = 0; // prettier-ignore
    for (const end = at + 2 * count; at < end; at += 2) {
      re += data[at];
      im += data[at + 1];
    }
    means[channel] = re / count;
    means[channel + 1] = im / count;
  }
  return means;
}
