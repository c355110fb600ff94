import {
  complexArray,
  reshape,
  slice,
  slices,
  tabulate,
  valueAt,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled, hadamard, scale } from '../../core/elementwise.js';
import { fft, inverseFft, signedBin } from '../../core/fft.js';
import { planeWaveResponse, type Direction } from '../../core/geometry.js';
import { multiply } from '../../core/matrix.js';
import { RecentValues } from '../../core/memo.js';
import { phasor } from '../../core/portable-math.js';
import { raisedCosineSpectrum } from '../../core/pulse-spectrum.js';
import type { Path } from '../../drivers/roles/scene.js';
import type { SceneDraw, SceneNode } from './scene.js';

/** What a node radiates, over and over. */
export interface Emission {
  readonly from: SceneNode;
  readonly carrierHz: number;
  /** elements × samples */
  readonly period: ComplexMatrix;
}

/** A span of the virtual clock at one receiving node. */
export interface Window {
  readonly to: SceneNode;
  readonly carrierHz: number;
  readonly startSample: number;
  readonly samples: number;
}

/** Element m hears response[m] · signal[n]. */
export interface Ray {
  readonly response: ComplexVector;
  readonly signal: ComplexVector;
}

/** Paths that carry the same signal, summed. A narrowband scene from one antenna is a single bundle. */
interface Bundle {
  readonly delaySamples: number;
  readonly dopplerHz: number;
  readonly departure: ComplexVector;
  /** With the paths' gains in it. */
  readonly arrival: ComplexVector;
}

function carrySameSignal(a: Path, b: Path): boolean {
  return a.delayS === b.delayS && a.dopplerHz === b.dopplerHz && a.departure === b.departure;
}

/** Sums one run's paths, element by element and sample by sample. */
export class Renderer {
  private readonly bundles = new RecentValues<string, readonly Bundle[]>(256);
  private readonly responses = new RecentValues<string, WeakMap<Direction, ComplexVector>>(256);

  constructor(
    readonly scene: SceneDraw,
    private readonly sampleRateHz: number,
  ) {}

  /** What one emission brings to a node during a window. */
  rays(emission: Emission, window: Window): Ray[] {
    const { startSample, samples } = window;
    const rays: Ray[] = [];
    for (let first = 0; first < samples;) {
      const block = this.blockAt(startSample + first);
      const end = Math.min(samples, (block + 1) * this.scene.blockSamples - startSample);
      for (const bundle of this.bundlesOf(emission.from, window.to, block, emission.carrierHz)) {
        const signal = this.play(emission, bundle, window);
        signal.data.fill(0, 0, 2 * first).fill(0, 2 * end);
        rays.push({ response: bundle.arrival, signal });
      }
      first = end;
    }
    return rays;
  }

  /** The channel at one time and frequency: receiving elements × transmitting elements. */
  response(from: SceneNode, to: SceneNode, carrierHz: number, offsetHz: number, timeS: number): ComplexMatrix {
    const channel = complexArray([to.positionsM.length, from.positionsM.length]);
    const bundles = this.bundlesOf(from, to, this.blockAtTime(timeS), carrierHz);
    for (const { delaySamples, dopplerHz, departure, arrival } of bundles) {
      const delay = raisedCosineSpectrum(offsetHz / this.sampleRateHz, delaySamples, this.scene.rollOff);
      const heard = scale(arrival, times(delay, phasor(dopplerHz * timeS)));
      slices(channel).forEach((row, element) => addScaled(row, departure, valueAt(heard, element)));
    }
    return channel;
  }

  paths(from: SceneNode, to: SceneNode, timeS: number): readonly Path[] {
    return this.scene.paths(from, to, this.blockAtTime(timeS));
  }

  private blockAtTime(timeS: number): number {
    return this.blockAt(Math.round(timeS * this.sampleRateHz));
  }

  private blockAt(sample: number): number {
    return Math.floor(sample / this.scene.blockSamples);
  }

  private bundlesOf(from: SceneNode, to: SceneNode, block: number, carrierHz: number): readonly Bundle[] {
    return this.bundles.get(`${from.name} ${to.name} ${block} ${carrierHz}`, () => {
      const bundles = new Map<string, Bundle>();
      const [leavingTo, arrivingFrom] = [this.responsesOf(from, carrierHz), this.responsesOf(to, carrierHz)];
      const bundleOf = ({ delayS, dopplerHz, departure }: Path): Bundle => {
        const leaving = leavingTo(departure);
        const key = `${delayS} ${dopplerHz} ${leaving.data.length > 2 ? JSON.stringify(departure) : leaving.data.join()}`;
        const bundle = bundles.get(key) ?? {
          delaySamples: delayS * this.sampleRateHz,
          dopplerHz,
          departure: leaving,
          arrival: complexArray([to.positionsM.length]),
        };
        bundles.set(key, bundle);
        return bundle;
      };
      let last: { readonly path: Path; readonly bundle: Bundle } | undefined;
      for (const path of this.scene.paths(from, to, block)) {
        if (!last || !carrySameSignal(path, last.path)) last = { path, bundle: bundleOf(path) };
        addScaled(last.bundle.arrival, arrivingFrom(path.arrival), path.gain);
      }
      return [...bundles.values()];
    });
  }

  /** A diffuse scene brings the same many directions in every block, so a node's response to each is kept. */
  private responsesOf({ name, positionsM }: SceneNode, carrierHz: number): (direction: Direction) => ComplexVector {
    const known = this.responses.get(`${name} ${carrierHz}`, () => new WeakMap());
    return (direction) => {
      let response = known.get(direction);
      if (!response) known.set(direction, (response = planeWaveResponse(positionsM, direction, carrierHz)));
      return response;
    };
  }

  /** The signal that leaves along a bundle, delayed, looped over the window and shifted in frequency. */
  private play(
    { period, carrierHz }: Emission,
    { departure, delaySamples, dopplerHz }: Bundle,
    window: Window,
  ): ComplexVector {
    const leaving = slice(multiply(reshape(departure, [1, departure.shape[0]]), period), 0);
    const { data } = this.delay(leaving, delaySamples);
    const [, length] = period.shape;
    const signal = complexArray([window.samples]);
    for (let n = 0, at = window.startSample % length; n < window.samples; n++, at = at + 1 < length ? at + 1 : 0) {
      signal.data[2 * n] = data[2 * at];
      signal.data[2 * n + 1] = data[2 * at + 1];
    }
    const turnsPerSample = (dopplerHz + carrierHz - window.carrierHz) / this.sampleRateHz;
    if (turnsPerSample === 0) return signal;
    return hadamard(
      signal,
      tabulate([window.samples], (n) => phasor(turnsPerSample * (window.startSample + n))),
    );
  }

  /** A periodic signal has a line spectrum, so delaying it there is exact for any fraction of a sample. */
  private delay(period: ComplexVector, delaySamples: number): ComplexVector {
    if (delaySamples === 0) return period;
    const [length] = period.shape;
    const filter = tabulate([length], (bin) =>
      raisedCosineSpectrum(signedBin(bin, length) / length, delaySamples, this.scene.rollOff),
    );
    return inverseFft(hadamard(fft(period), filter));
  }
}
