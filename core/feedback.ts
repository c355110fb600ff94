/**
 * Scalar feedback: each real and imaginary part goes through the uniform quantiser that suits a Gaussian signal best
 * (Max, "Quantizing for minimum distortion", 1960). It uses exactly rounded arithmetic alone, so it may feed captures.
 */
import { copy, sizeOf, type ComplexArray, type Shape } from './arrays.js';
import { energy } from './elementwise.js';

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

export const MOST_FEEDBACK_BITS = QUANTISERS.length;

export interface Feedback<S extends Shape = Shape> {
  /** Divided by 1 − ρ, which makes them the originals plus an error that is uncorrelated with those. */
  readonly values: ComplexArray<S>;
  readonly errorPower: number;
}

/** @param power the mean of |sample|² for which the quantiser is set, by default the samples' own */
export function quantiseFeedback<S extends Shape>(
  samples: ComplexArray<S>,
  bits: number,
  power = meanPowerOf(samples),
): Feedback<S> {
  const { step, distortion } = QUANTISERS[bits - 1];
  const width = step * Math.sqrt(power / 2);
  const levelsASide = 1 << (bits - 1);
  const values = copy(samples);
  const { data } = values;
  for (let i = 0; i < data.length && width > 0; i++) {
    const level = Math.min(Math.max(Math.floor(data[i] / width), -levelsASide), levelsASide - 1);
    data[i] = (width * (level + 0.5)) / (1 - distortion);
  }
  return { values, errorPower: (power * distortion) / (1 - distortion) };
}

/** The `errorPower` of values that `quantiseFeedback` made elsewhere. Their power is the originals' over 1 − ρ. */
export function feedbackErrorPower(values: ComplexArray, bits: number): number {
  return meanPowerOf(values) * QUANTISERS[bits - 1].distortion;
}

function meanPowerOf(array: ComplexArray): number {
  return energy(array) / sizeOf(array.shape);
}
