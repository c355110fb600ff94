import type { Catalog } from '../core/catalog.js';
import type { Endpoint } from '../drivers/links/link.js';
import type { TwinConfig } from './config.js';
import type { Emulator, Simulation } from './devices/emulator.js';
import { loseState } from './devices/safety.js';
import { sceneEndpoint } from './devices/scene.js';
import { withFaults } from './faults/faulty-device.js';
import type { Faults } from './faults/settings.js';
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

/** @param faults by device, with the scene's under `scene` */
export async function createTwin(
  config: TwinConfig,
  { scenes, emulators }: TwinParts,
  faults: Readonly<Record<string, Faults | undefined>> = {},
): Promise<Twin> {
  const loadBuilder = async (next: TwinConfig): Promise<() => World> => {
    const sceneKind = await scenes.load(next.scene.kind);
    return () => new World(next, sceneKind);
  };
  let build = await loadBuilder(config);
  const simulation: Simulation = {
    world: build(),
    async rebuild(next) {
      build = await loadBuilder(next);
      this.world = build();
    },
  };
  const devices = new Map<string, Endpoint>();
  for (const [name, { driver }] of Object.entries(config.devices)) {
    if (!emulators.has(driver)) continue; // a real device, whose states the scene is told of
    const emulator = await emulators.load(driver);
    const boot = (power: AbortSignal): Endpoint => emulator.endpoint(name, simulation, power);
    const board = { name, boot, loseState: () => loseState(simulation.world, build(), name) };
    devices.set(name, withFaults(board, faults[name]));
  }
  const scene = withFaults({ name: 'scene', boot: (power) => sceneEndpoint(simulation, power) }, faults.scene);
  return { scene, devices };
}
