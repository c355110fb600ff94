/** Finds a frame's preambles, by a search over every start and carrier offset. */
import { complexArray, type ComplexVector } from '../../core/arrays.js';
import { fft, fftPlan, nextPowerOfTwo } from '../../core/signal/fft.js';
import { PREAMBLE_SYMBOLS, shapePulses, type Frame, type FrameFormat } from './frame.js';

/** The carrier offsets that are searched, to either side, as a share of the symbol rate. */
export const MAX_OFFSET_SHARE = 1 / 4;

export interface Acquisition {
  /** Of the first symbol's peak. */
  readonly startSample: number;
  /** The carrier offset, in turns a sample. */
  readonly offsetTurns: number;
}

/** The strongest correlation that starts from `first` up to `last`. Offsets are tried half a main lobe apart. */
export function acquire(
  { data }: ComplexVector,
  [first, last]: readonly [number, number],
  { known }: Frame,
  format: FrameFormat,
): Acquisition {
  const preamble = shapePulses(complexArray([PREAMBLE_SYMBOLS], known.data.subarray(0, 2 * PREAMBLE_SYMBOLS)), format);
  const [length] = preamble.shape;
  const size = nextPowerOfTwo(last - first + length);
  const spectrumOf = (values: Float64Array): Float64Array => {
    const padded = complexArray([size]);
    padded.data.set(values);
    return fft(padded).data;
  };
  const [heard, sent] = [spectrumOf(data.subarray(2 * first, 2 * (last + length))), spectrumOf(preamble.data)];
  const [transform, product] = [fftPlan(size), new Float64Array(2 * size)];
  const steps = 2 * PREAMBLE_SYMBOLS * MAX_OFFSET_SHARE;

  let best = { power: -1, startSample: first, offsetTurns: 0 };
  for (let step = -steps; step <= steps; step++) {
    const shift = Math.round((step * size) / (2 * length));
    // The forward transform of the conjugate product is the conjugate of the correlation.
    for (let bin = 0; bin < size; bin++) {
      const at = 2 * ((bin + shift) & (size - 1));
      product[2 * bin] = heard[at] * sent[2 * bin] + heard[at + 1] * sent[2 * bin + 1];
      product[2 * bin + 1] = heard[at] * sent[2 * bin + 1] - heard[at + 1] * sent[2 * bin];
    }
    transform(product, product);
    for (let lag = 0; lag <= last - first; lag++) {
      const power = product[2 * lag] ** 2 + product[2 * lag + 1] ** 2;
      if (power > best.power) best = { power, startSample: first + lag, offsetTurns: shift / size };
    }
  }
  return { startSample: best.startSample, offsetTurns: best.offsetTurns };
}
