import { complexArray, setValue, valueAt, type ComplexVector } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { addScaled } from '../../core/elementwise.js';
import { planeWaveResponse, SPEED_OF_LIGHT_M_PER_S, unitVector, type Direction } from '../../core/antennas/geometry.js';
import { byIdentity, RecentValues } from '../../core/memo.js';
import { phasor } from '../../core/portable-math.js';
import type { Path } from '../../drivers/roles/scene.js';
import type { Bundle } from './bundle.js';
import { asMounted } from './patterns.js';
import type { SceneContext, SceneDraw, SceneNode } from './scene.js';
import { TracedRoute } from './spherical.js';

function carrySameSignal(a: Path, b: Path): boolean {
  return a.delayS === b.delayS && a.dopplerHz === b.dopplerHz && a.departure === b.departure;
}

/** From a scene's paths and routes to the bundles between two nodes, which are kept for as long as no node moves. */
export class Links {
  private readonly bundles = new RecentValues<string, readonly Bundle[]>(256);
  /** An analyser comes back to each of its many frequencies. */
  private readonly tones = new RecentValues<string, readonly Bundle[]>(8192);
  private readonly routes = new RecentValues<string, readonly TracedRoute[]>(256);
  private readonly responses = new RecentValues<string, (direction: Direction) => ComplexVector>(256);

  constructor(
    private readonly scene: SceneDraw,
    private readonly context: SceneContext,
  ) {}

  paths(from: SceneNode, to: SceneNode, block: number, carrierHz: number): Path[] {
    return [
      ...this.planeWaves(from, to, block, carrierHz),
      ...this.routesOf(from, to).map((route) => route.path(carrierHz)),
    ];
  }

  bundlesOf(from: SceneNode, to: SceneNode, block: number, carrierHz: number): readonly Bundle[] {
    return this.bundles.get(`${from.name} ${to.name} ${block} ${carrierHz}`, () =>
      this.allBundles(from, to, block, carrierHz),
    );
  }

  /** The same, for an analyser's tone. */
  toneBundlesOf(from: SceneNode, to: SceneNode, block: number, frequencyHz: number): readonly Bundle[] {
    return this.tones.get(`${from.name} ${to.name} ${block} ${frequencyHz}`, () =>
      this.allBundles(from, to, block, frequencyHz),
    );
  }

  private allBundles(from: SceneNode, to: SceneNode, block: number, carrierHz: number): Bundle[] {
    return [...this.planeBundles(from, to, block, carrierHz), ...this.sphericalBundles(from, to, carrierHz)];
  }

  /** A scene's gains hold at the rig's carrier. Elsewhere, each path's delay turns its phase. */
  private planeWaves(from: SceneNode, to: SceneNode, block: number, carrierHz: number): Path[] {
    const paths = this.scene.paths(from, to, block).map((path) => asMounted(path, from, to));
    const offsetHz = carrierHz - this.context.carrierHz;
    if (offsetHz === 0) return paths;
    return paths.map((path) => ({ ...path, gain: times(path.gain, phasor(-offsetHz * path.delayS)) }));
  }

  private routesOf(from: SceneNode, to: SceneNode): readonly TracedRoute[] {
    return this.routes.get(`${from.name} ${to.name}`, () =>
      (this.scene.routes?.(from, to) ?? []).map((route) => new TracedRoute(route, from, to)),
    );
  }

  private sphericalBundles(from: SceneNode, to: SceneNode, carrierHz: number): Bundle[] {
    return this.routesOf(from, to)
      .flatMap((route) => route.bundles(carrierHz, this.context.sampleRateHz))
      .map((bundle, index) => ({ ...bundle, key: `route ${index} to ${to.name} at ${carrierHz}` }));
  }

  private planeBundles(from: SceneNode, to: SceneNode, block: number, carrierHz: number): Bundle[] {
    const paths = this.planeWaves(from, to, block, carrierHz);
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
