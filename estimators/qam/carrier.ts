/** The carrier within a frame, from products z · x* of the received and the expected symbols, which are 0 where none is expected. */
import { complexArray, range, valueAt, type ComplexVector } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { indexOfLargest } from '../../core/sequences.js';
import { fft, nextPowerOfTwo } from '../../core/signal/fft.js';
import { PREAMBLE_SYMBOLS } from './frame.js';

const PADDING = 4;

/** Symbols to either side. The last covers any frame, and so stands for a steady phase. */
const PHASE_REACHES = [32, 72, 160, 400, Infinity];

/** The periodogram's peak in turns a symbol, within what the preambles' main lobe leaves open. */
export function residualOffsetTurns(products: ComplexVector): number {
  const size = nextPowerOfTwo(PADDING * products.shape[0]);
  const padded = complexArray([size]);
  padded.data.set(products.data);
  const spectrum = fft(padded);
  const reach = size / PREAMBLE_SYMBOLS;
  const powers = range(2 * reach).map((bin) => powerOf(valueAt(spectrum, (bin - reach + size) % size)));
  return (indexOfLargest(powers) - reach) / size;
}

/**
 * For each symbol, the unit phasor that undoes the phase of its neighbours. A symbol's own product is left out, so
 * that no noise is fitted away. For the same reason the span that fits best is the one that predicts best.
 */
export function phaseCorrections({ shape: [count], data }: ComplexVector): ComplexVector {
  const sums = new Float64Array(2 * count + 2);
  for (let at = 0; at < 2 * count; at++) sums[at + 2] = sums[at] + data[at];
  const candidates = PHASE_REACHES.map((reach) => {
    const corrections = complexArray([count]);
    let fit = 0;
    for (let symbol = 0; symbol < count; symbol++) {
      const [from, to] = [2 * Math.max(symbol - reach, 0), 2 * Math.min(symbol + reach + 1, count)];
      const re = sums[to] - sums[from] - data[2 * symbol];
      const im = sums[to + 1] - sums[from + 1] - data[2 * symbol + 1];
      const size = Math.sqrt(re * re + im * im) || 1;
      corrections.data[2 * symbol] = re / size;
      corrections.data[2 * symbol + 1] = -im / size;
      fit += (data[2 * symbol] * re + data[2 * symbol + 1] * im) / size;
    }
    return { corrections, fit };
  });
  return candidates[indexOfLargest(candidates.map(({ fit }) => fit))].corrections;
}
