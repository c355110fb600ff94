import { complexArray, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { scale } from '../elementwise.js';
import { fft } from './fft.js';

/** A symbol is a prefix, in which the channel's echoes of the last symbol die away, and one sample a subcarrier. */
export interface OfdmFormat {
  readonly subcarriers: number;
  readonly cyclicPrefixSamples: number;
}

export function symbolSamples({ subcarriers, cyclicPrefixSamples }: OfdmFormat): number {
  return cyclicPrefixSamples + subcarriers;
}

/** Whole symbols, one after another, as symbols × subcarriers in FFT order. Signal and noise keep their power. */
export function demodulateOfdm({ shape: [samples], data }: ComplexVector, format: OfdmFormat): ComplexMatrix {
  const { subcarriers, cyclicPrefixSamples } = format;
  const length = symbolSamples(format);
  if (subcarriers < 1 || samples % length !== 0) {
    throw new RangeError(`${samples} samples are not whole symbols of ${cyclicPrefixSamples} + ${subcarriers}`);
  }
  const bodies = complexArray([samples / length, subcarriers]);
  for (let from = 0, to = 0; to < bodies.data.length;) {
    from += 2 * cyclicPrefixSamples;
    for (let i = 0; i < 2 * subcarriers; i++) bodies.data[to++] = data[from++];
  }
  return scale(fft(bodies), 1 / Math.sqrt(subcarriers));
}
