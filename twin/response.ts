/** The twin as plain functions: what an analyser would read through a surface, with no noise, wire or campaign. */
import type { ComplexVector } from '../core/arrays.js';
import type { Direction } from '../core/antennas/geometry.js';
import type { Complex } from '../core/complex.js';
import type { Pattern } from '../drivers/roles/surface.js';
import type { TwinConfig } from './config.js';
import type { SceneKind } from './scene/scene.js';
import { World, type SurfaceChannel } from './world.js';

/** Two single antennas and the surface between them, by name. */
export interface SurfaceLink {
  readonly from: string;
  readonly via: string;
  readonly to: string;
  readonly positioner?: string;
  readonly frequencyHz: number;
}

export interface LinkState {
  readonly position: Direction;
  readonly codes: Pattern;
}

export interface LinkTwin {
  readonly config: TwinConfig;
  readonly scene: SceneKind;
  readonly link: SurfaceLink;
}

/** S21 in each state. States that share their `position` or `codes` object share the work on it. */
export function responsesTo(twin: LinkTwin, states: readonly LinkState[]): Complex[] {
  const positions = [...new Set(states.map(({ position }) => position))];
  const patterns = [...new Set(states.map(({ codes }) => codes))];
  const [channels, reflections] = [channelsAt(twin, positions), reflectionsOf(twin, patterns)];
  const [places, entries] = [indexOf(positions), indexOf(patterns)];
  return states.map(({ position, codes }) => responseOf(channels[places(position)], reflections[entries(codes)]));
}

/** The half of a response that no pattern changes. */
export function channelsAt({ config, scene, link }: LinkTwin, positions: readonly Direction[]): SurfaceChannel[] {
  const world = new World(config, scene);
  return positions.map((state) => {
    if (link.positioner !== undefined) world.set({ device: link.positioner, role: 'positioner', state });
    return world.surfaceChannel([link.from, link.via, link.to], link.frequencyHz);
  });
}

/** The half that no position changes: what each element really reflects. */
export function reflectionsOf({ config, scene, link }: LinkTwin, patterns: readonly Pattern[]): ComplexVector[] {
  const surface = new World(config, scene).surface(link.via);
  return patterns.map((codes) => surface.coefficients(codes, link.frequencyHz));
}

export function responseOf({ direct, cascade: { data: h } }: SurfaceChannel, { data: g }: ComplexVector): Complex {
  let { re, im } = direct;
  for (let i = 0; i < h.length; i += 2) {
    re += h[i] * g[i] - h[i + 1] * g[i + 1];
    im += h[i] * g[i + 1] + h[i + 1] * g[i];
  }
  return { re, im };
}

function indexOf<Item>(items: readonly Item[]): (item: Item) => number {
  const indices = new Map(items.map((item, index) => [item, index]));
  return (item) => indices.get(item) ?? -1;
}
