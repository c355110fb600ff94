import { complexArray, setValue, valueAt, type ComplexVector } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled } from '../../core/elementwise.js';
import {
  planeWaveResponse,
  SPEED_OF_LIGHT_M_PER_S,
  unitVector,
  wavelengthM,
  type Direction,
} from '../../core/antennas/geometry.js';
import { dot, plus, vectorInRoom } from '../../core/antennas/pose.js';
import { byIdentity, RecentValues } from '../../core/memo.js';
import { phasor } from '../../core/portable-math.js';
import type { Path } from '../../drivers/roles/scene.js';
import { blockagesOn, requirePaths, weakened, type Blockage } from './blockage.js';
import type { Bundle } from './bundle.js';
import { AT_REST } from './motion.js';
import { asMounted, withRealGains } from './patterns.js';
import type { Movement, SceneContext, SceneDraw, SceneNode } from './scene.js';
import { TracedRoute, type LinkMovement } from './spherical.js';

function carrySameSignal(a: Path, b: Path): boolean {
  return a.delayS === b.delayS && a.dopplerHz === b.dopplerHz && a.departure === b.departure;
}

/** An instant of a run. */
export interface Moment {
  readonly timeS: number;
  /** The scene's block of fading that it lies in. */
  readonly block: number;
}

/** A link's plane waves and routes, as they are at one moment. */
interface Ways {
  readonly paths: readonly Path[];
  readonly routes: readonly TracedRoute[];
}

/** From a scene's paths and routes to the bundles between two nodes, which are kept for as long as nothing changes. */
export class Links {
  private readonly bundles = new RecentValues<string, readonly Bundle[]>(256);
  /** An analyser comes back to each of its many frequencies. */
  private readonly tones = new RecentValues<string, readonly Bundle[]>(8192);
  private readonly routes = new RecentValues<string, readonly TracedRoute[]>(256);
  private readonly responses = new RecentValues<string, (direction: Direction) => ComplexVector>(256);

  constructor(
    private readonly scene: SceneDraw,
    private readonly context: SceneContext,
    private readonly blockages: readonly Blockage[],
  ) {}

  paths(from: SceneNode, to: SceneNode, moment: Moment, carrierHz: number): Path[] {
    const { paths, routes } = this.ways(from, to, moment, carrierHz);
    return [...paths, ...routes.map((route) => route.path(carrierHz))];
  }

  bundlesOf(from: SceneNode, to: SceneNode, moment: Moment, carrierHz: number): readonly Bundle[] {
    return this.bundlesFrom(this.bundles, from, to, moment, carrierHz);
  }

  /** The same, for an analyser's tone. */
  toneBundlesOf(from: SceneNode, to: SceneNode, moment: Moment, frequencyHz: number): readonly Bundle[] {
    return this.bundlesFrom(this.tones, from, to, moment, frequencyHz);
  }

  private bundlesFrom(
    kept: RecentValues<string, readonly Bundle[]>,
    from: SceneNode,
    to: SceneNode,
    moment: Moment,
    carrierHz: number,
  ): readonly Bundle[] {
    const build = (label: string): Bundle[] => {
      const { paths, routes } = this.ways(from, to, moment, carrierHz);
      const spherical = routes
        .flatMap((route) => route.bundles(carrierHz, this.context.sampleRateHz))
        .map((bundle, index) => ({ ...bundle, key: `route ${index} to ${to.name} at ${carrierHz}${label}` }));
      return [...this.planeBundles(paths, from, to, carrierHz), ...spherical];
    };
    if (from.trajectory ?? to.trajectory) return build(` and ${moment.timeS} s`);
    return kept.get(`${this.keyOf(from, to, moment)} ${moment.block} ${carrierHz}`, () => build(''));
  }

  /** Equal for as long as a link between nodes at rest keeps its routes. */
  private keyOf(from: SceneNode, to: SceneNode, { timeS }: Moment): string {
    const blockages = blockagesOn(this.blockages, from.name, to.name, timeS);
    return `${from.name} ${to.name} ${blockages.map(({ path, lossDb }) => `${path}:${lossDb}`).join()}`;
  }

  private ways(from: SceneNode, to: SceneNode, moment: Moment, carrierHz: number): Ways {
    const { timeS, block } = moment;
    const blockages = blockagesOn(this.blockages, from.name, to.name, timeS);
    const moving = (from.trajectory ?? to.trajectory) && {
      timeS,
      from: from.trajectory?.at(timeS) ?? AT_REST,
      to: to.trajectory?.at(timeS) ?? AT_REST,
    };
    const atRest = this.planeWaves(from, to, block, carrierHz).map((path, index) => weakened(path, index, blockages));
    const paths = moving ? atRest.map((path) => metInMotion(path, from, to, moving, carrierHz)) : atRest;
    const trace = (a: SceneNode, b: SceneNode): TracedRoute[] =>
      (this.scene.routes?.(a, b) ?? []).map(
        (route, index) => new TracedRoute(weakened(route, paths.length + index, blockages), a, b, moving),
      );
    const routes = moving
      ? trace(displaced(from, moving.from), displaced(to, moving.to))
      : this.routes.get(this.keyOf(from, to, moment), () => trace(from, to));
    requirePaths(blockages, paths.length + routes.length);
    return { paths, routes };
  }

  /** A scene's gains hold at the rig's carrier. Elsewhere, each path's delay turns its phase. */
  private planeWaves(from: SceneNode, to: SceneNode, block: number, carrierHz: number): Path[] {
    const { scene, context } = this;
    const paths = scene
      .paths(from, to, block)
      .map((path) =>
        scene.hasPathLoss ? withRealGains(path, from, to, context.carrierHz) : asMounted(path, from, to),
      );
    const offsetHz = carrierHz - this.context.carrierHz;
    if (offsetHz === 0) return paths;
    return paths.map((path) => ({ ...path, gain: times(path.gain, phasor(-offsetHz * path.delayS)) }));
  }

  private planeBundles(paths: readonly Path[], from: SceneNode, to: SceneNode, carrierHz: number): Bundle[] {
    if (this.scene.squint) return paths.flatMap((path) => this.squintedBundles(path, from, to, carrierHz));
    const bundles = new Map<string, Bundle>();
    const [leavingTo, arrivingFrom] = [this.responsesOf(from, carrierHz), this.responsesOf(to, carrierHz)];
    const bundleOf = ({ delayS, dopplerHz, departure }: Path): Bundle => {
      const leaving = leavingTo(departure);
      const key = `${delayS} ${dopplerHz} ${leaving.data.length > 2 ? JSON.stringify(departure) : leaving.data.join()}`;
      const bundle = bundles.get(key) ?? {
        key,
        delaySamples: delayS * this.context.sampleRateHz,
        dopplerHz,
        departure: leaving,
        arrival: complexArray([to.positionsM.length]),
      };
      bundles.set(key, bundle);
      return bundle;
    };
    let last: { readonly path: Path; readonly bundle: Bundle } | undefined;
    for (const path of paths) {
      if (!last || !carrySameSignal(path, last.path)) last = { path, bundle: bundleOf(path) };
      addScaled(last.bundle.arrival, arrivingFrom(path.arrival), path.gain);
    }
    return [...bundles.values()];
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
      return { key, delaySamples: delayS * this.context.sampleRateHz, dopplerHz, departure, arrival, squint };
    });
  }

  /** A diffuse scene brings the same many directions in every block, so a node's response to each is kept. */
  private responsesOf({ name, positionsM }: SceneNode, carrierHz: number): (direction: Direction) => ComplexVector {
    return this.responses.get(`${name} ${carrierHz}`, () =>
      byIdentity((direction) => planeWaveResponse(positionsM, direction, carrierHz)),
    );
  }
}

/** One that never moves keeps its frame, and with that its elements' places. */
function displaced(node: SceneNode, { displacementM }: Movement): SceneNode {
  if (!node.trajectory) return node;
  return { ...node, frame: { ...node.frame, originM: plus(node.frame.originM, displacementM) } };
}

/** A plane wave keeps its directions and its envelope's delay. Its phase follows each node's way along it. */
function metInMotion(path: Path, from: SceneNode, to: SceneNode, moving: LinkMovement, carrierHz: number): Path {
  const leaving = vectorInRoom(from.frame, unitVector(path.departure));
  const arriving = vectorInRoom(to.frame, unitVector(path.arrival));
  const wavelengths = (part: 'displacementM' | 'velocityMPerS'): number =>
    (dot(leaving, moving.from[part]) + dot(arriving, moving.to[part])) / wavelengthM(carrierHz);
  const shiftHz = wavelengths('velocityMPerS');
  const gain = times(path.gain, phasor(wavelengths('displacementM') - shiftHz * moving.timeS));
  return { ...path, gain, dopplerHz: path.dopplerHz + shiftHz };
}
