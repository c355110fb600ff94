import {
  complexArray,
  setValue,
  slices,
  tabulate,
  valueAt,
  type ComplexMatrix,
  type ComplexVector,
} from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled, hadamard, scale } from '../../core/elementwise.js';
import { planeWaveResponse, SPEED_OF_LIGHT_M_PER_S, unitVector, type Direction } from '../../core/geometry.js';
import { RecentValues } from '../../core/memo.js';
import { phasor } from '../../core/portable-math.js';
import type { Path } from '../../drivers/roles/scene.js';
import { spansOf, type Emission } from './emission.js';
import { PathFilters, type Course } from './filters.js';
import type { SceneDraw, SceneNode } from './scene.js';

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
interface Bundle extends Course {
  readonly dopplerHz: number;
  /** With the paths' gains in it. */
  readonly arrival: ComplexVector;
}

function carrySameSignal(a: Path, b: Path): boolean {
  return a.delayS === b.delayS && a.dopplerHz === b.dopplerHz && a.departure === b.departure;
}

/** Sums one run's paths, element by element and sample by sample. */
export class Renderer {
  readonly filters: PathFilters;
  private readonly bundles = new RecentValues<string, readonly Bundle[]>(256);
  private readonly responses = new RecentValues<string, WeakMap<Direction, ComplexVector>>(256);

  constructor(
    readonly scene: SceneDraw,
    private readonly sampleRateHz: number,
  ) {
    this.filters = new PathFilters(scene, sampleRateHz);
  }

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
    for (const bundle of bundles) {
      const delay = this.filters.pulse(offsetHz / this.sampleRateHz, bundle.delaySamples);
      const departure = this.filters.departure(bundle, offsetHz);
      const heard = scale(bundle.arrival, times(delay, phasor(bundle.dopplerHz * timeS)));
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
      if (this.scene.squint)
        return this.scene.paths(from, to, block).flatMap((path) => this.squintedBundles(path, from, to, carrierHz));
      const bundles = new Map<string, Bundle>();
      const [leavingTo, arrivingFrom] = [this.responsesOf(from, carrierHz), this.responsesOf(to, carrierHz)];
      const bundleOf = ({ delayS, dopplerHz, departure }: Path): Bundle => {
        const leaving = leavingTo(departure);
        const key = `${delayS} ${dopplerHz} ${leaving.data.length > 2 ? JSON.stringify(departure) : leaving.data.join()}`;
        const bundle = bundles.get(key) ?? {
          key,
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

  /** Under squint each receiving element hears a signal of its own, so a path is a bundle for each. */
  private squintedBundles(path: Path, from: SceneNode, to: SceneNode, carrierHz: number): Bundle[] {
    const { gain, delayS, dopplerHz, departure: direction } = path;
    const departure = this.responsesOf(from, carrierHz)(direction);
    const response = this.responsesOf(to, carrierHz)(path.arrival);
    const [u, v, w] = unitVector(path.arrival);
    return to.positionsM.map(([x, y, z], element) => {
      const leadS = (x * u + y * v + z * w) / SPEED_OF_LIGHT_M_PER_S;
      const key = `${from.name} ${carrierHz} ${direction.azimuthDeg} ${direction.elevationDeg} ${delayS} ${leadS}`;
      const arrival = complexArray(response.shape);
      setValue(arrival, element, times(gain, valueAt(response, element)));
      const squint = { from, carrierHz, direction, leadS };
      return { key, delaySamples: delayS * this.sampleRateHz, dopplerHz, departure, arrival, squint };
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

  /**
   * The signal that leaves along a bundle, delayed, looped over the window and shifted in frequency.
   * A table's change of state arrives after the bundle's delay, and all at once.
   */
  private play(emission: Emission, bundle: Bundle, { startSample, samples, carrierHz }: Window): ComplexVector {
    const periods = this.filters.carry(emission, bundle);
    const signal = complexArray([samples]);
    const output = signal.data;
    for (const { period, first, end } of spansOf(emission, startSample - Math.round(bundle.delaySamples), samples)) {
      const { data } = periods[period];
      for (let to = 2 * first, at = (2 * (startSample + first)) % data.length; to < 2 * end; to += 2) {
        output[to] = data[at];
        output[to + 1] = data[at + 1];
        at = at + 2 < data.length ? at + 2 : 0;
      }
    }
    const turnsPerSample = (bundle.dopplerHz + emission.carrierHz - carrierHz) / this.sampleRateHz;
    if (turnsPerSample === 0) return signal;
    return hadamard(
      signal,
      tabulate([samples], (n) => phasor(turnsPerSample * (startSample + n))),
    );
  }
}
