import { column, complexArray, reshape, stack, type ComplexArray } from '../core/arrays.js';
import type { SceneTruth, SurfaceTruth, TruthQuery } from '../drivers/roles/scene.js';
import { sceneSample, SHARED_CLOCK, type Clock } from './hardware/clock.js';
import type { SurfaceHardware } from './hardware/surface.js';
import type { Renderer } from './scene/renderer.js';
import type { SceneNode } from './scene/scene.js';

/** What a query's names stand for. */
export interface QueriedLink {
  readonly from: SceneNode;
  readonly to: SceneNode;
  readonly surface?: SurfaceHardware;
  readonly clock: Clock;
}

export function truthOf(query: TruthQuery, { from, to, surface, clock }: QueriedLink, renderer: Renderer): SceneTruth {
  const { carrierHz, offsetsHz, withoutPaths } = query;
  const { scene, sampleRateHz } = renderer;
  const free = clock !== SHARED_CLOCK;
  const timesS = query.timesS.map((timeS) => (free ? sceneSample(clock, timeS * sampleRateHz) / sampleRateHz : timeS));
  const pathsOf = (a: SceneNode, b: SceneNode): SceneTruth['paths'] =>
    withoutPaths ? [] : renderer.paths(a, b, carrierHz, timesS[0]);
  const everywhere = <S extends readonly number[]>(
    at: (offsetHz: number, timeS: number) => ComplexArray<S>,
  ): ComplexArray<readonly [number, number, ...S]> => {
    const parts = timesS.flatMap((timeS) => offsetsHz.map((offsetHz) => at(offsetHz, timeS)));
    return reshape(stack(parts), [timesS.length, offsetsHz.length, ...parts[0].shape]);
  };
  const viaSurface = (hardware: SurfaceHardware): SurfaceTruth => {
    const { node } = hardware.design;
    return {
      paths: pathsOf(from, node),
      onwardPaths: pathsOf(node, to),
      incident: everywhere((offsetHz, timeS) => column(renderer.response(from, node, carrierHz, offsetHz, timeS), 0)),
      cascade: everywhere((offsetHz, timeS) => renderer.cascade([from, node, to], carrierHz, offsetHz, timeS)),
      reflections: hardware.reflections(carrierHz, query.codes),
    };
  };
  return {
    paths: pathsOf(from, to),
    channel:
      timesS.length > 0
        ? everywhere((offsetHz, timeS) => renderer.response(from, to, carrierHz, offsetHz, timeS))
        : complexArray([0, offsetsHz.length, to.positionsM.length, from.positionsM.length]),
    noisePower: scene.noisePower,
    statistics: scene.statistics?.(from, to),
    via: surface && viaSurface(surface),
    clock: free ? { offsetS: clock.offsetSamples / sampleRateHz, errorPpm: 1e6 * (clock.rate - 1) } : undefined,
  };
}
