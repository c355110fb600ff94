/** A scene describes a link one way. The way back has the same paths, with departure and arrival exchanged. */
import { elementCount } from '../../core/antennas/geometry.js';
import { antennasOf } from '../../drivers/roles/roles.js';
import type { Path } from '../../drivers/roles/scene.js';
import { isSurface, type SceneDevice, type SceneDraw, type SceneNode } from './scene.js';

/** The scene, with each link that runs against its description taken from the link the other way. */
export function reciprocal(scene: SceneDraw, devices: Readonly<Record<string, SceneDevice>>): SceneDraw {
  const order = downlinkOrder(devices);
  const isBackwards = (from: SceneNode, to: SceneNode): boolean => {
    if (order.includes(from.name) && order.includes(to.name)) return order.indexOf(from.name) < order.indexOf(to.name);
    if (!scene.arrivesAtLargerArray || isSurface(from) || isSurface(to)) return false;
    return from.positionsM.length > to.positionsM.length;
  };
  const described = (from: SceneNode, to: SceneNode): [SceneNode, SceneNode] =>
    isBackwards(from, to) ? [to, from] : [from, to];
  const [routes, statistics] = [scene.routes?.bind(scene), scene.statistics?.bind(scene)];
  return {
    ...scene,
    paths: (from, to, block) =>
      isBackwards(from, to) ? scene.paths(to, from, block).map(reversed) : scene.paths(from, to, block),
    routes: routes && ((from, to) => routes(...described(from, to))),
    statistics: statistics && ((from, to) => statistics(...described(from, to))),
  };
}

function reversed(path: Path): Path {
  return { ...path, arrival: path.departure, departure: path.arrival };
}

/**
 * The devices between which signals can pass both ways, each before those whose waves the scene describes as arriving
 * at it: the largest array, then the surfaces, then the others. Of two equal arrays, the rig's first counts as larger.
 */
function downlinkOrder(devices: Readonly<Record<string, SceneDevice>>): string[] {
  const names = Object.keys(devices);
  const listening = names.flatMap((name) => {
    const { receiver, meter } = devices[name].specs;
    return [receiver, meter].flatMap((spec) => (spec ? [spec.behind ?? name] : []));
  });
  const elements = (name: string): number => elementCount(antennasOf(devices[name].specs).geometry);
  const listeners = names.filter((name) => listening.includes(name)).sort((a, b) => elements(b) - elements(a));
  const twoWay = listeners.filter((name) => devices[name].specs.transmitter);
  if (twoWay.length < 2) return [];
  // A surface serves the largest array. If that only listens, every hop to the surface runs as described.
  const surfaces = twoWay[0] === listeners[0] ? names.filter((name) => devices[name].specs.surface) : [];
  return [twoWay[0], ...surfaces, ...twoWay.slice(1)];
}
