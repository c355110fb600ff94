/** Fits one frame's timing, clock rate, carrier and gain to the symbols that are expected in it. */
import { complexArray, tabulate, type ComplexVector } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { conjugate, energy, hadamard, innerProduct, rescale, scale, subtract } from '../../core/elementwise.js';
import { phasor } from '../../core/portable-math.js';
import type { Acquisition } from './acquisition.js';
import { phaseCorrections, residualOffsetTurns } from './carrier.js';
import { pulseBank, pulseReachSamples, type FrameFormat } from './frame.js';

/** Rounding a time to this part of a sample adds an error below −60 dB. */
const FILTER_PHASES = 512;
const SLOPE_STEP_SAMPLES = 1 / 16;
/** Over a frame. The periodogram leaves at most half of this. */
const MAX_FITTED_TURNS = 1 / 4;

export class Synchronizer {
  /** Of the first symbol's peak. */
  startSample: number;
  /** From one symbol to the next, on the receiver's clock. */
  periodSamples: number;
  /** The carrier offset, in turns a sample. */
  offsetTurns: number;
  /** The frame's samples with a margin, and the capture's index of the first. */
  private readonly excerpt: ComplexVector;
  private readonly firstSample: number;

  constructor(
    { data }: ComplexVector,
    { startSample, offsetTurns }: Acquisition,
    private readonly format: FrameFormat,
  ) {
    [this.startSample, this.periodSamples, this.offsetTurns] = [startSample, format.samplesPerSymbol, offsetTurns];
    const margin = marginSamples(format);
    this.firstSample = Math.max(0, startSample - margin);
    const end = startSample + format.frameSymbols * format.samplesPerSymbol + margin;
    const values = data.subarray(2 * this.firstSample, 2 * end);
    this.excerpt = complexArray([values.length / 2], values);
  }

  /** Takes the carrier offset from the preambles' accuracy to the whole frame's. */
  findCarrier(expected: ComplexVector): void {
    const products = hadamard(this.matchedFilter(this.baseband()), conjugate(expected));
    this.offsetTurns += residualOffsetTurns(products) / this.periodSamples;
  }

  /** The frame's symbols, at the phase and scale of the expected ones. Those are 0 where nothing is expected. */
  symbols(expected: ComplexVector): ComplexVector {
    const heard = this.matchedFilter(this.baseband());
    return hadamard(heard, correctionsOf(heard, expected));
  }

  /** One Gauss-Newton step on Σ |z − x|², in which the errors of timing and of phase are each a line over the frame. */
  refine(expected: ComplexVector): void {
    const baseband = this.baseband();
    const [early, heard, late] = [-1, 0, 1].map((side) => this.matchedFilter(baseband, side * SLOPE_STEP_SAMPLES));
    const corrections = correctionsOf(heard, expected);
    const slopes = rescale(hadamard(subtract(late, early), corrections), 1 / (2 * SLOPE_STEP_SAMPLES));
    const timing = fitLine(subtract(expected, hadamard(heard, corrections)), slopes, expected);
    this.startSample += timing.intercept;
    this.periodSamples += timing.slope;

    const steady = scale(expected, scaleOnto(expected, heard));
    const phase = fitLine(subtract(heard, steady), scale(steady, { re: 0, im: 2 * Math.PI }), expected);
    // Strong phase noise leaves no steady phase to fit a line to.
    if (Math.abs(phase.slope) * expected.shape[0] < MAX_FITTED_TURNS)
      this.offsetTurns += phase.slope / this.periodSamples;
  }

  private baseband(): ComplexVector {
    return hadamard(
      this.excerpt,
      tabulate(this.excerpt.shape, (sample) => phasor(-this.offsetTurns * sample)),
    );
  }

  private matchedFilter({ shape: [length], data }: ComplexVector, delaySamples = 0): ComplexVector {
    const [bank, reach] = [pulseBank(this.format, FILTER_PHASES), pulseReachSamples(this.format)];
    const origin = this.startSample - this.firstSample + delaySamples;
    return tabulate([this.format.frameSymbols], (symbol) => {
      const ticks = Math.round((origin + symbol * this.periodSamples) * FILTER_PHASES);
      const taps = bank[ticks & (FILTER_PHASES - 1)];
      const first = Math.floor(ticks / FILTER_PHASES) - reach;
      let re = 0;
      let im = 0;
      for (let tap = Math.max(0, -first), end = Math.min(taps.length, length - first); tap < end; tap++) {
        re += taps[tap] * data[2 * (first + tap)];
        im += taps[tap] * data[2 * (first + tap) + 1];
      }
      return { re, im };
    });
  }
}

/** Room beside a frame for the pulse, and for clocks that differ by 500 ppm. */
export function marginSamples(format: FrameFormat): number {
  return pulseReachSamples(format) + Math.ceil(5e-4 * format.frameSymbols * format.samplesPerSymbol);
}

/** The factor g for which g · a is nearest to b. */
function scaleOnto(a: ComplexVector, b: ComplexVector): Complex {
  const { re, im } = innerProduct(a, b);
  return { re: re / energy(a), im: im / energy(a) };
}

/** The gain is that of the signal alone, so that noise does not shrink the constellation. */
function correctionsOf(heard: ComplexVector, expected: ComplexVector): ComplexVector {
  const corrections = phaseCorrections(hadamard(heard, conjugate(expected)));
  const gain = scaleOnto(expected, hadamard(heard, corrections)).re;
  return rescale(corrections, gain > 0 ? 1 / gain : 0);
}

/** The real line for which errors[k] ≈ (intercept + slope · k) · basis[k], over the symbols that are expected. */
function fitLine(
  { data: errors }: ComplexVector,
  { data: basis }: ComplexVector,
  { shape: [count], data: expected }: ComplexVector,
): { intercept: number; slope: number } {
  let [w, wk, wkk, y, yk] = [0, 0, 0, 0, 0];
  for (let k = 0; k < count; k++) {
    if (expected[2 * k] === 0) continue;
    const weight = basis[2 * k] ** 2 + basis[2 * k + 1] ** 2;
    const projection = basis[2 * k] * errors[2 * k] + basis[2 * k + 1] * errors[2 * k + 1];
    w += weight;
    wk += weight * k;
    wkk += weight * k * k;
    y += projection;
    yk += projection * k;
  }
  const determinant = w * wkk - wk * wk;
  if (!(determinant > 0)) return { intercept: 0, slope: 0 };
  return { intercept: (wkk * y - wk * yk) / determinant, slope: (w * yk - wk * y) / determinant };
}
