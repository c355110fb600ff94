import { column, complexArray, tabulate, valueAt, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled, hadamard, scale } from '../../core/elementwise.js';
import { wavelengthM } from '../../core/antennas/geometry.js';
import { dot } from '../../core/antennas/pose.js';
import type { Wave } from '../../core/signal/mixing.js';
import { phasor } from '../../core/portable-math.js';
import type { Path } from '../../drivers/roles/scene.js';
import { nextBlockageEdgeS, type Blockage } from './blockage.js';
import { reflect, type Bundle } from './bundle.js';
import type { Emission } from './emission.js';
import { PathFilters } from './filters.js';
import { Links, type Moment } from './links.js';
import { play, rotation, type Instants } from './playback.js';
import { coefficientsAt, decayAt, type Reflector } from './reflector.js';
import type { SceneContext, SceneDraw, SceneNode } from './scene.js';

/**
 * A moving node's distances are worked out anew each time that it has gone this far. Between, each path turns at the
 * Doppler shift of the arrays' centres.
 */
const MAX_STEP_WAVELENGTHS = 1 / 16;

/** A span of the virtual clock at one receiving node. */
export interface Window extends Instants {
  readonly to: SceneNode;
  /** Of the receiver's oscillator, as it really is. */
  readonly carrierHz: number;
}

/** What a node's elements hear along one course. Its samples count from the window's start. */
export type Ray = Wave;

/** A part of a window. */
interface Piece extends Window {
  readonly firstSample: number;
}

/** Sums one run's paths, element by element and sample by sample. A signal meets at most one surface. */
export class Renderer {
  readonly filters: PathFilters;
  readonly sampleRateHz: number;
  private readonly links: Links;

  constructor(
    readonly scene: SceneDraw,
    context: SceneContext,
    private readonly blockages: readonly Blockage[] = [],
  ) {
    this.sampleRateHz = context.sampleRateHz;
    this.filters = new PathFilters(scene, context.sampleRateHz);
    this.links = new Links(scene, context, blockages);
  }

  /** What one emission brings to a node during a window, straight and by way of each surface. */
  rays(emission: Emission, window: Window, reflectors: readonly Reflector[]): Ray[] {
    const rays: Ray[] = [];
    const nodes = [emission.from, window.to, ...reflectors.map(({ node }) => node)];
    for (let first = 0; first < window.samples;) {
      const startSample = window.startSample + first * window.step;
      const piece = pieceOf(window, first, this.steadyUntil(startSample, nodes, emission.carrierHz));
      const middle = startSample + ((piece.samples - 1) * piece.step) / 2;
      const moment = { timeS: middle / this.sampleRateHz, block: this.blockAt(startSample) };
      for (const bundle of this.links.bundlesOf(emission.from, window.to, moment, emission.carrierHz)) {
        rays.push(this.ray(emission, bundle, piece));
      }
      for (const reflector of reflectors)
        for (const ray of this.reflectedRays(emission, reflector, moment, piece)) rays.push(ray);
      first += piece.samples;
    }
    return rays;
  }

  /** An emission from one antenna, as it reaches each of a node's elements with no delay. */
  leak(emission: Emission, window: Window, gain: number): Ray {
    const departure = tabulate([1], () => phasor(0));
    const arrival = tabulate([window.to.positionsM.length], () => phasor(0, gain));
    const bundle = { key: 'leak', delaySamples: 0, dopplerHz: 0, departure, arrival };
    return this.ray(emission, bundle, { ...window, firstSample: 0 });
  }

  /** What a node hears of a steady unit tone from another's first element, straight and by way of each surface. */
  tone(
    from: SceneNode,
    to: SceneNode,
    reflectors: readonly Reflector[],
    frequencyHz: number,
    sample: number,
  ): ComplexVector {
    const moment = { timeS: sample / this.sampleRateHz, block: this.blockAt(sample) };
    const bundlesOf = (a: SceneNode, b: SceneNode): readonly Bundle[] =>
      this.links.toneBundlesOf(a, b, moment, frequencyHz);
    const reflected = reflectors.flatMap(({ node, spanAt }) =>
      reflect(bundlesOf(from, node), coefficientsAt(spanAt(sample, frequencyHz), sample), bundlesOf(node, to)),
    );
    const heard = complexArray([to.positionsM.length]);
    for (const { departure, arrival, delaySamples, dopplerHz } of [...bundlesOf(from, to), ...reflected]) {
      // A pulse that the scene cuts to its taps does not pass even a steady tone unchanged.
      const leaving = times(valueAt(departure, 0), this.filters.pulse(0, delaySamples));
      addScaled(heard, arrival, times(leaving, phasor((dopplerHz * sample) / this.sampleRateHz)));
    }
    return heard;
  }

  /** The channel at one time and frequency, with no surface in it: receiving elements × transmitting elements. */
  response(from: SceneNode, to: SceneNode, carrierHz: number, offsetHz: number, timeS: number): ComplexMatrix {
    const bundles = this.links.bundlesOf(from, to, this.momentAt(timeS), carrierHz);
    return this.sum(bundles, [to.positionsM.length, from.positionsM.length], offsetHz, timeS);
  }

  /** The channel from a node's first element through each of a surface's: receiving elements × surface elements. */
  cascade(
    [from, surface, to]: readonly SceneNode[],
    carrierHz: number,
    offsetHz: number,
    timeS: number,
  ): ComplexMatrix {
    const moment = this.momentAt(timeS);
    const incoming = this.links.bundlesOf(from, surface, moment, carrierHz);
    const channel = complexArray([to.positionsM.length, surface.positionsM.length]);
    for (const out of this.links.bundlesOf(surface, to, moment, carrierHz)) {
      // The pulse is shaped once, so it takes the delay of both hops together.
      const delayed = incoming.map((into) => ({ ...into, delaySamples: into.delaySamples + out.delaySamples }));
      const incident = this.sum(delayed, [surface.positionsM.length, from.positionsM.length], offsetHz, timeS);
      addOuter(
        channel,
        scale(out.arrival, phasor(out.dopplerHz * timeS)),
        hadamard(out.departure, column(incident, 0)),
      );
    }
    return channel;
  }

  paths(from: SceneNode, to: SceneNode, carrierHz: number, timeS: number): readonly Path[] {
    return this.links.paths(from, to, this.momentAt(timeS), carrierHz);
  }

  private sum(
    bundles: readonly Bundle[],
    shape: readonly [number, number],
    offsetHz: number,
    timeS: number,
  ): ComplexMatrix {
    const channel = complexArray(shape);
    for (const bundle of bundles) {
      const delay = this.filters.pulse(offsetHz / this.sampleRateHz, bundle.delaySamples);
      const heard = scale(bundle.arrival, times(delay, phasor(bundle.dopplerHz * timeS)));
      addOuter(channel, heard, this.filters.departure(bundle, offsetHz));
    }
    return channel;
  }

  /** A change of pattern is heard at once, with no time of flight. */
  private *reflectedRays(
    emission: Emission,
    { node, spanAt }: Reflector,
    moment: Moment,
    window: Piece,
  ): Generator<Ray> {
    const incoming = this.links.bundlesOf(emission.from, node, moment, emission.carrierHz);
    const outgoing = this.links.bundlesOf(node, window.to, moment, emission.carrierHz);
    for (let first = 0; first < window.samples;) {
      const { coefficients, endSample, transient } = spanAt(
        window.startSample + first * window.step,
        emission.carrierHz,
      );
      const piece = pieceOf(window, first, endSample);
      for (const bundle of reflect(incoming, coefficients, outgoing)) yield this.ray(emission, bundle, piece);
      first += piece.samples;
      if (!transient) continue;
      const decay = tabulate([piece.samples], (n) => ({
        re: decayAt(transient, piece.startSample + n * piece.step),
        im: 0,
      }));
      for (const bundle of reflect(incoming, transient.excess, outgoing)) {
        const ray = this.ray(emission, bundle, piece);
        yield { ...ray, signal: hadamard(ray.signal, decay) };
      }
    }
  }

  private ray(emission: Emission, bundle: Bundle, piece: Piece): Ray {
    const played = play(this.filters, emission, bundle, piece);
    // Added to a carrier first, the shift would be rounded by enough to show after some minutes.
    const turnsPerSample = (bundle.dopplerHz + (emission.carrierHz - piece.carrierHz)) / this.sampleRateHz;
    const signal = turnsPerSample === 0 ? played : hadamard(played, rotation(piece, turnsPerSample));
    return { response: bundle.arrival, signal, firstSample: piece.firstSample };
  }

  /** The sample before which one set of bundles serves, from a given sample on. */
  private steadyUntil(sample: number, nodes: readonly SceneNode[], carrierHz: number): number {
    const timeS = sample / this.sampleRateHz;
    let endS = nextBlockageEdgeS(this.blockages, timeS);
    for (const { trajectory } of nodes) {
      if (!trajectory) continue;
      const { velocityMPerS, untilS } = trajectory.at(timeS);
      const stepS = (MAX_STEP_WAVELENGTHS * wavelengthM(carrierHz)) / Math.sqrt(dot(velocityMPerS, velocityMPerS));
      endS = Math.min(endS, untilS, timeS + stepS);
    }
    // The product may overshoot a time that is a whole sample on paper.
    return Math.min((this.blockAt(sample) + 1) * this.scene.blockSamples, endS * this.sampleRateHz - 1e-6);
  }

  private momentAt(timeS: number): Moment {
    return { timeS, block: this.blockAt(Math.round(timeS * this.sampleRateHz)) };
  }

  private blockAt(sample: number): number {
    return Math.floor(sample / this.scene.blockSamples);
  }
}

/** The samples of a window from `first` on that are taken before `endSample` on the scene's clock; at least one. */
function pieceOf(window: Window & Partial<Piece>, first: number, endSample: number): Piece {
  const { to, carrierHz, step, firstSample = 0 } = window;
  const startSample = window.startSample + first * step;
  const samples = Math.min(window.samples - first, Math.max(1, Math.ceil((endSample - startSample) / step)));
  return { startSample, step, samples, to, carrierHz, firstSample: firstSample + first };
}

/** matrix += left · rightᵀ */
function addOuter({ data }: ComplexMatrix, { data: left }: ComplexVector, { data: right }: ComplexVector): void {
  for (let row = 0, at = 0; row < left.length; row += 2) {
    for (let column = 0; column < right.length; column += 2, at += 2) {
      data[at] += left[row] * right[column] - left[row + 1] * right[column + 1];
      data[at + 1] += left[row] * right[column + 1] + left[row + 1] * right[column];
    }
  }
}
