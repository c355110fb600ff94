import { copy, range, slices, stack, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { times, type Complex } from '../../core/complex.js';
import { addScaled } from '../../core/elementwise.js';
import { multiplyByAdjoint, transpose } from '../../core/matrix.js';
import { phasor, sinTurns } from '../../core/portable-math.js';
import { phaseRamp, windowStart } from './pilot.js';

/** A tone, in cycles a sample, whose amplitude in each channel is gain · amplitudes[channel]. */
export interface KnownTone {
  readonly tone: number;
  readonly gain: Complex;
  readonly amplitudes: ComplexVector;
}

/** Every channel's correlation with a grid of tones, two to a resolution cell: B of eq. (44). */
export class ToneBank {
  readonly tones: readonly number[];
  readonly step: number;
  private readonly windowSamples: number;
  private readonly correlations: ComplexMatrix;

  constructor(dechirped: ComplexMatrix, [leastLag, greatestLag]: readonly [number, number], zcLength: number) {
    const length = dechirped.shape[1];
    this.windowSamples = length;
    this.step = 1 / (2 * length);
    const count = Math.min(Math.ceil((greatestLag - leastLag) / zcLength / this.step) + 1, 2 * length);
    this.tones = range(count).map((i) => -greatestLag / zcLength + i * this.step);
    const ramps = stack(this.tones.map((tone) => phaseRamp(length, tone, windowStart(length))));
    this.correlations = transpose(multiplyByAdjoint(dechirped, ramps));
  }

  /** For each tone, the correlations that would be left if the known tones were taken from the samples. */
  without(known: readonly KnownTone[]): ComplexVector[] {
    const bins = slices(copy(this.correlations));
    for (const { tone, gain, amplitudes } of known) {
      const negated = times(gain, { re: -1, im: 0 });
      bins.forEach((bin, i) => addScaled(bin, amplitudes, times(negated, this.windowSum(tone - this.tones[i]))));
    }
    return bins;
  }

  /** Σₙ exp(j 2π · turns · n) over the window. */
  private windowSum(turns: number): Complex {
    const length = this.windowSamples;
    const denominator = sinTurns(turns / 2);
    if (Math.abs(denominator) < 1e-12) return { re: length, im: 0 };
    return phasor(turns * (windowStart(length) + (length - 1) / 2), sinTurns((turns * length) / 2) / denominator);
  }
}

/** The energy, in noise powers, that noise alone in so many channels exceeds once in e²⁰ tries (Laurent and Massart). */
export function noiseCeiling(channels: number): number {
  return channels + Math.sqrt(40 * channels) + 20;
}
