import type { Catalog } from '../core/catalog.js';
import type { Endpoint } from '../drivers/links/link.js';
import type { TwinConfig } from './config.js';
import type { Emulator, Simulation } from './devices/emulator.js';
import { sceneEndpoint } from './devices/scene.js';
import type { SceneKind } from './scene/scene.js';
import { World } from './world.js';

export interface TwinParts {
  readonly scenes: Catalog<SceneKind>;
  readonly emulators: Catalog<Emulator>;
}

/** A simulated rig as the controller meets it: nothing but endpoints that take and give bytes. */
export interface Twin {
  readonly scene: Endpoint;
  readonly devices: ReadonlyMap<string, Endpoint>;
}

export async function createTwin(config: TwinConfig, { scenes, emulators }: TwinParts): Promise<Twin> {
  const build = async (next: TwinConfig): Promise<World> => new World(next, await scenes.load(next.scene.kind));
  const simulation: Simulation = {
    world: await build(config),
    async rebuild(next) {
      this.world = await build(next);
    },
  };
  const devices = new Map<string, Endpoint>();
  for (const [name, { driver }] of Object.entries(config.devices)) {
    devices.set(name, (await emulators.load(driver)).endpoint(name, simulation));
  }
  return { scene: sceneEndpoint(simulation), devices };
}
