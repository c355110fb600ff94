/**
 * Scalar feedback: each real and imaginary part goes through the uniform quantiser that suits a Gaussian signal best
 * (Max, "Quantizing for minimum distortion", 1960). It uses exactly rounded arithmetic alone, so it may feed captures.
 */
import { complexArray, sizeOf, type ComplexArray, type Shape } from '../arrays.js';
import { energy } from '../elementwise.js';

/** For 1 bit and up: the step in standard deviations, and ρ, the share of the power that the error has. */
const QUANTISERS = [
  { step: 1.596, distortion: 0.3634 },
  { step: 0.9957, distortion: 0.1188 },
  { step: 0.586, distortion: 0.03744 },
  { step: 0.3352, distortion: 0.01154 },
  { step: 0.1881, distortion: 0.0035 },
  { step: 0.1041, distortion: 0.00104 },
  { step: 0.0569, distortion: 0.0003 },
  { step: 0.0308, distortion: 0.00009 },
] as const;

export const MAX_FEEDBACK_BITS = QUANTISERS.length;

export interface Feedback<S extends Shape = Shape> {
  /** Divided by 1 − ρ, which makes them the originals plus an error that is uncorrelated with those. */
  readonly values: ComplexArray<S>;
  readonly errorPower: number;
}

/** What a user sends back. Level n stands for step · (n + ½). */
export interface FeedbackLevels {
  /** I and Q side by side, from −2^(bits − 1) to 2^(bits − 1) − 1. */
  readonly levels: Int8Array;
  readonly step: number;
}

/** @param power the mean of |sample|² for which the quantiser is set */
export function feedbackLevels({ data }: ComplexArray, bits: number, power: number): FeedbackLevels {
  const { step, distortion } = QUANTISERS[bits - 1];
  const width = step * Math.sqrt(power / 2);
  const levelsASide = 1 << (bits - 1);
  const levels = new Int8Array(data.length);
  for (let i = 0; i < data.length && width > 0; i++) {
    levels[i] = Math.min(Math.max(Math.floor(data[i] / width), -levelsASide), levelsASide - 1);
  }
  return { levels, step: width / (1 - distortion) };
}

/** Through a quantiser that is set for the samples' own power. */
export function quantiseFeedback<S extends Shape>(samples: ComplexArray<S>, bits: number): Feedback<S> {
  const power = meanPowerOf(samples);
  const { levels, step } = feedbackLevels(samples, bits, power);
  const { distortion } = QUANTISERS[bits - 1];
  return {
    values: complexArray(
      samples.shape,
      new Float64Array(levels).map((level) => step * (level + 0.5)),
    ),
    errorPower: (power * distortion) / (1 - distortion),
  };
}

/** The `errorPower` of values that were quantised elsewhere. Their power is the originals' over 1 − ρ. */
export function feedbackErrorPower(values: ComplexArray, bits: number): number {
  return meanPowerOf(values) * QUANTISERS[bits - 1].distortion;
}

function meanPowerOf(array: ComplexArray): number {
  return energy(array) / sizeOf(array.shape);
}
