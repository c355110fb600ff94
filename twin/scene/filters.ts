/** What a path does to a signal on its way, apart from its gain and Doppler shift: it delays, shapes and squints. */
import {
  permuteAxes,
  reshape,
  slice,
  slices,
  stack,
  tabulate,
  type ComplexCube,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import { hadamard, scale } from '../../core/elementwise.js';
import { fft, inverseFft, signedBin } from '../../core/signal/fft.js';
import { planeWaveResponse, type Direction } from '../../core/antennas/geometry.js';
import { exactProduct } from '../../core/signal/exact-product.js';
import { byIdentity, RecentValues } from '../../core/memo.js';
import { phasor } from '../../core/portable-math.js';
import { raisedCosineSpectrum, spectrumOfTaps } from '../../core/signal/pulse-spectrum.js';
import { pulseTaps } from '../../core/signal/pulse.js';
import type { Emission } from './emission.js';
import type { SceneDraw, SceneNode } from './scene.js';

/** The way from a node's elements to one received signal. */
export interface Course {
  /** Equal for equal courses. */
  readonly key: string;
  readonly delaySamples: number;
  /** The transmitting elements' response at the carrier. */
  readonly departure: ComplexVector;
  readonly squint?: Squint;
}

/** What it takes to follow the arrays' responses across the band. */
export interface Squint {
  readonly from: SceneNode;
  readonly carrierHz: number;
  readonly direction: Direction;
  /** How much sooner than the reference element the receiving element hears the wave. */
  readonly leadS: number;
}

const COURSES_KEPT = 1024;

/** Paths fade from block to block but keep their courses, so one run's results are kept. */
export class PathFilters {
  private readonly squinted = new RecentValues<string, ComplexVector>(16 * COURSES_KEPT);
  private readonly carried = byIdentity(() => new RecentValues<string, readonly ComplexVector[]>(COURSES_KEPT));
  /** For each spectral line: periods × elements. */
  private readonly linesOf = byIdentity(({ periods }: Emission) =>
    slices(permuteAxes(fft(stack(periods)), [2, 0, 1]) as ComplexCube),
  );

  constructor(
    private readonly scene: Pick<SceneDraw, 'rollOff' | 'taps'>,
    private readonly sampleRateHz: number,
  ) {}

  /** The spectrum of the delayed pulse, at a frequency in cycles a sample. */
  pulse(frequency: number, delaySamples: number): Complex {
    const { rollOff, taps } = this.scene;
    return taps === undefined
      ? raisedCosineSpectrum(frequency, delaySamples, rollOff)
      : spectrumOfTaps(pulseTaps(delaySamples, rollOff, taps), frequency);
  }

  /** The transmitting elements' response, that far from the carrier. */
  departure({ key, departure, squint }: Course, offsetHz: number): ComplexVector {
    if (!squint) return departure;
    const { from, direction, carrierHz, leadS } = squint;
    return this.squinted.get(`${key} ${offsetHz}`, () =>
      scale(planeWaveResponse(from.positionsM, direction, carrierHz + offsetHz), phasor(offsetHz * leadS)),
    );
  }

  /** Each of an emission's periods as it arrives. A periodic signal has a line spectrum, so filtering it there is exact. */
  carry(emission: Emission, course: Course): readonly ComplexVector[] {
    return this.carried(emission).get(course.key, () =>
      course.squint
        ? this.carryLineByLine(emission, course)
        : emission.periods.map((period) => this.carryWhole(period, course)),
    );
  }

  private carryWhole(period: ComplexMatrix, { departure, delaySamples }: Course): ComplexVector {
    const leaving = slice(exactProduct(reshape(departure, [1, departure.shape[0]]), period), 0);
    if (delaySamples === 0) return leaving;
    const [length] = leaving.shape;
    const filter = tabulate([length], (bin) => this.pulse(signedBin(bin, length) / length, delaySamples));
    return inverseFft(hadamard(fft(leaving), filter));
  }

  private carryLineByLine(emission: Emission, course: Course): ComplexVector[] {
    const lines = this.linesOf(emission).map((radiated, bin, { length }) => {
      const frequency = signedBin(bin, length) / length;
      const leaving = exactProduct(radiated, this.departure(course, frequency * this.sampleRateHz));
      return scale(leaving, this.pulse(frequency, course.delaySamples));
    });
    return slices(inverseFft(permuteAxes(stack(lines), [1, 0]) as ComplexMatrix));
  }
}
